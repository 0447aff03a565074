// From stored versions to a folder that loads the same.

import { existsSync } from "node:fs";
import { lstat, mkdir, readFile, rm, writeFile } from "node:fs/promises";
import { dirname, join, posix, relative, sep } from "node:path";
import { MANIFEST } from "../catalog/list-folder.js";
import { asStep, manifestOf, placeOf } from "../catalog/pulled.js";
import { bundleOf, checkBundle, loadBundle, loadVersion } from "../catalog/sandbox.js";
import type { CompileOptions } from "../contract/compile-contract.js";
import { LoadError } from "../errors/load-error.js";
import { WeirError } from "../errors/weir-error.js";
import { differingKeys } from "../evolution/diff/content.js";
import type { Bundle, BundledVersion } from "../store/bundle.js";
import { fileError } from "../transport/file/file-error.js";
import { isPinsOf, withPins } from "./pinned-bundle.js";

const STANDING_LINES = /^(status|sunset):.*(\r?\n|$)/gm;

interface Plan {
  /** The version's file or folder. */
  readonly place: string;
  readonly files: readonly (readonly [path: string, text: string])[];
  /** The single file that an earlier pull wrote, where the version now needs a folder. */
  readonly outdated?: readonly [path: string, text: string];
}

/** Gives each version's place. Unless forced, it writes nothing if it would replace someone's edit. */
export async function pullInto(
  folder: string,
  versions: readonly BundledVersion[],
  options: CompileOptions,
  force: boolean,
): Promise<string[]> {
  const plans: Plan[] = [];
  for (const version of versions) plans.push(await planOf(version, folder, options));
  for (const [path, text] of plans.flatMap(({ files, outdated }) =>
    outdated ? [...files, outdated] : files,
  )) {
    await refuseLinks(folder, path);
    if (force) continue;
    const found = path.endsWith(MANIFEST) ? text : await readFile(path, "utf8").catch(() => text);
    if (withoutStanding(found) === withoutStanding(text)) continue;
    throw new WeirError(
      "would_lose_data",
      `${path} differs from what is published. Move it away, or use --force.`,
    );
  }
  for (const { files, outdated } of plans) {
    for (const [path, text] of files) {
      await mkdir(dirname(path), { recursive: true })
        .then(() => writeFile(path, text))
        .catch((error) => {
          throw fileError("write", path, error);
        });
    }
    if (outdated) await rm(outdated[0], { force: true });
  }
  return plans.map(({ place }) => place);
}

/** The store chooses the path, so a link on the way would let it write elsewhere. The folder itself may be one. */
export async function refuseLinks(folder: string, path: string): Promise<void> {
  let place = folder;
  for (const step of relative(folder, path).split(sep)) {
    place = join(place, step);
    if ((await lstat(place).catch(() => undefined))?.isSymbolicLink())
      throw new WeirError(
        "would_lose_data",
        `${place} is a link, which a pull does not write through. Move it away.`,
      );
  }
}

const withoutStanding = (text: string): string => text.replace(STANDING_LINES, "").trimEnd();

async function planOf(stored: BundledVersion, folder: string, options: CompileOptions): Promise<Plan> {
  const { entry, files } = stored.bundle;
  checkBundle(stored.bundle);
  const own = `${asStep(stored.name)}/${asStep(stored.version)}`;
  const single = own + (/^\.(ya?ml|jsonc?|avsc|proto)$/i.exec(posix.extname(entry))?.[0] ?? ".yaml");
  const written = files.find(({ path }) => path === entry)?.text ?? "";
  const manifest = join(folder, own, MANIFEST);
  const loose =
    files.filter((file) => !isPinsOf(stored.bundle, file)).length === 1 &&
    !existsSync(manifest) &&
    (await asOneFile(stored, single, written, options));
  // The pins come first, since without them the contract would take today's concepts.
  if (loose)
    return {
      place: join(folder, single),
      files: loose.map(({ path, text }) => [join(folder, path), text] as const).reverse(),
    };
  return {
    place: join(folder, own),
    // The manifest comes first, since without it the others would be read as contracts of their own.
    files: [
      [manifest, manifestOf(stored)],
      ...files.map(({ path, text }) => [join(folder, own, placeOf(path)), text] as const),
    ],
    outdated: [join(folder, single), written],
  };
}

/** The text, with the store's status and sunset, and then any pins, if at `path` it is this version and nothing else. */
async function asOneFile(
  stored: BundledVersion,
  path: string,
  written: string,
  options: CompileOptions,
): Promise<Bundle["files"] | undefined> {
  const { name, version, status, sunset } = stored;
  const { extensions } = options;
  try {
    const original = { contract: await loadVersion(stored, options), extensions };
    const pinned = (text: string) => withPins(bundleOf(text, path), original.contract);
    const load = (text: string) => loadBundle(pinned(text), { ...options, isStored: true });
    const [first, ...others] = await load(written);
    if (!first || others.length > 0) return undefined;
    let text = written;
    if (first.definition.sunset !== sunset) text = withKey(text, "sunset", sunset && JSON.stringify(sunset));
    if (first.status !== status) text = withKey(text, "status", status);
    const [copy = first] = text === written ? [] : await load(text);
    const isSame =
      copy.name === name &&
      copy.version === version &&
      copy.status === status &&
      copy.definition.sunset === sunset &&
      differingKeys(original, { contract: copy, extensions }).length === 0;
    return isSame ? pinned(text).files : undefined;
  } catch (error) {
    if (error instanceof LoadError) return undefined;
    throw error;
  }
}

/** Edits one line of YAML, and leaves its comment. Whoever calls it must check the result. */
function withKey(text: string, key: "status" | "sunset", value: string | undefined): string {
  const line = new RegExp(`^${key}:[ \\t]*[^\\s#]*`, "m");
  const written = value === undefined ? "" : `${key}: ${value}`;
  if (line.test(text)) return text.replace(line, () => written);
  const after = /^version:/m.test(text) ? /^version:.*(\r?\n)/m : /^\w+: .*(\r?\n)/m;
  return text.replace(after, (before, end) => before + written + end);
}
