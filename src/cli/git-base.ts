import { spawnSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  realpathSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import type { Catalog } from "../catalog/catalog.js";
import { loadCatalog } from "../catalog/load-catalog.js";
import type { CompiledContract } from "../contract/compiled-contract.js";
import { parseDocument } from "../document/document.js";
import { valueAt } from "../document/value-at.js";
import { LoadError } from "../errors/load-error.js";
import { WeirError } from "../errors/weir-error.js";
import { quote } from "../value/text.js";
import type { Project } from "./project.js";

const ENDINGS = ["yaml", "yml", "json", "jsonc", "avsc", "proto"];
const SCHEMA_FILE = new RegExp(`\\.(${ENDINGS.join("|")})$`, "i");
const SCHEMA_FILES = ENDINGS.map((ending) => `:(icase)*.${ending}`);
const CONFIG_FILE = /(^|\/)weir\.ya?ml$/;
const LINK = "120000";
const MAX_OUTPUT = 2 ** 30;

interface Entry {
  readonly mode: string;
  readonly object: string;
  readonly path: string;
}

export interface BaseCatalog extends Catalog {
  /** The path in the working tree of the file that one of these was read from. */
  fileToday(contract: CompiledContract): string;
}

/**
 * The contracts at `location` as they were at a commit; undefined if there were none.
 * They are read from git's objects into a temporary folder, so the working tree is not touched.
 */
export async function catalogAt(
  ref: string,
  { location, options, conceptsNamedIn }: Project,
  current: Catalog | undefined,
): Promise<BaseCatalog | undefined> {
  const [, file = location, pointer = ""] = existsSync(location)
    ? []
    : (/^([^#]*)(#.*)$/.exec(location) ?? []);
  if (!existsSync(file))
    throw new WeirError("invalid_input", "--base needs contracts that are files in a git repository.");
  const place = realpathSync(file);
  const top = git(statSync(place).isDirectory() ? place : dirname(place), ["rev-parse", "--show-toplevel"])
    ?.toString()
    .replace(/\r?\n$/, "");
  if (!top)
    throw new WeirError(
      "invalid_input",
      `--base needs a git repository, and git finds none around ${location}.`,
    );
  const root = realpathSync(top);
  const { commit, entries } = treeAt(root, ref);

  const inRepository = (path: string) =>
    relative(root, existsSync(path) ? realpathSync(path) : path).replaceAll(sep, "/");
  const inner = inRepository(place);
  const isInside = ({ path }: Entry) => inner === "" || path === inner || path.startsWith(`${inner}/`);
  if (!entries.some((entry) => isInside(entry) && (SCHEMA_FILE.test(entry.path) || entry.path === inner)))
    return undefined;
  const used = new Set(current?.files.map(inRepository));

  /** What the configuration named at that commit, as paths of the working tree. Variables have only today's values. */
  function conceptsThen(): readonly string[] | undefined {
    const config =
      conceptsNamedIn && entries.find(({ path }) => path === inRepository(resolve(conceptsNamedIn)));
    const bytes = config && config.mode !== LINK && git(root, ["cat-file", "blob", config.object]);
    if (!bytes) return options.concepts;
    const { value } = parseDocument(bytes, `${ref}:${config.path}`, "invalid_config");
    const paths = [valueAt(value, ["concepts"]) ?? []].flat().map(String);
    if (paths.some((path) => path.includes("${"))) return options.concepts;
    return paths.map((path) => resolve(root, dirname(config.path), path));
  }

  async function attempt(wanted: (entry: Entry) => boolean): Promise<BaseCatalog> {
    const folder = realpathSync(mkdtempSync(join(tmpdir(), "weir-base-")));
    try {
      // A plain schema may take its name from the folder that it lies in.
      const copy = join(folder, root.split(sep).at(-1) || "repository");
      extract(root, entries.filter(wanted), copy);
      // The look-up of concept schemes stops at the top of a repository.
      mkdirSync(join(copy, ".git"), { recursive: true });
      const concepts = conceptsThen()?.flatMap((path) => {
        const within = inRepository(resolve(path));
        if (within.split("/")[0] === ".." || isAbsolute(within)) return path;
        return existsSync(join(copy, within)) ? join(copy, within) : [];
      });
      const catalog = await loadCatalog(join(copy, inner) + pointer, { ...options, concepts }).catch(
        (error) => {
          if (!(error instanceof LoadError)) throw error;
          const problems = error.message.replaceAll(copy + sep, () => `${ref}:`);
          throw new WeirError(
            "invalid_contract",
            `the contracts at ${ref} do not load, so they cannot be compared:\n${problems}`,
          );
        },
      );
      return { ...catalog, fileToday: ({ file }) => join(root, relative(copy, file)) };
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }
  const isUsual = (entry: Entry) =>
    used.has(entry.path) || entry.mode === LINK || (isInside(entry) && SCHEMA_FILE.test(entry.path));
  const withAllFiles = () => attempt((entry) => isUsual(entry) || SCHEMA_FILE.test(entry.path));
  // Schemes may have lain anywhere, and a plain JSON Schema would load without them.
  const mentionsConcepts = () =>
    git(root, ["grep", "-q", "-a", "-F", "concept", commit, "--", ...SCHEMA_FILES]);
  if (!current || current.schemes.length > 0 || mentionsConcepts()) return withAllFiles();
  // The base may refer to a file that today's contracts no longer use.
  return attempt((entry) => isUsual(entry) || CONFIG_FILE.test(entry.path)).catch(withAllFiles);
}

function treeAt(root: string, ref: string): { commit: string; entries: Entry[] } {
  const commit = ref.startsWith("-")
    ? undefined
    : git(root, ["rev-parse", "--verify", "--quiet", "--end-of-options", `${ref}^{commit}`]);
  const id = /^[\da-f]+$/.exec(commit?.toString().trim() ?? "")?.[0];
  const listing = id === undefined ? undefined : git(root, ["ls-tree", "-r", "-z", "--full-tree", id]);
  if (id === undefined || !listing) {
    throw new WeirError(
      "not_found",
      `--base: git knows no commit ${quote(ref)}. In a shallow clone, fetch it first.`,
    );
  }
  const entries = listing
    .toString()
    .split("\0")
    .flatMap((line) => {
      const [, mode = "", object = "", path = ""] = /^(\d+) blob (\w+)\t(.*)$/s.exec(line) ?? [];
      return path === "" ? [] : [{ mode, object, path }];
    });
  return { commit: id, entries };
}

function extract(root: string, entries: readonly Entry[], folder: string): void {
  const output =
    git(root, ["cat-file", "--batch"], entries.map(({ object }) => `${object}\n`).join("")) ??
    Buffer.alloc(0);
  const isWithinFolder = (path: string) =>
    !isAbsolute(relative(folder, path)) && relative(folder, path).split(sep)[0] !== "..";
  const links: [target: string, path: string][] = [];
  let at = 0;
  for (const { mode, path } of entries) {
    const start = output.indexOf("\n", at) + 1;
    const size = Number(output.toString("latin1", at, start).split(" ")[2]);
    if (!Number.isInteger(size))
      throw new WeirError("not_found", `--base: git cannot read ${quote(path)} at that commit.`);
    const content = output.subarray(start, start + size);
    at = start + size + 1;
    const target = resolve(folder, path);
    if (!isWithinFolder(target)) continue;
    mkdirSync(dirname(target), { recursive: true });
    if (mode === LINK) links.push([content.toString(), target]);
    else writeFileSync(target, content);
  }
  // Links come last, so that nothing is written through one.
  for (const [target, path] of links) {
    if (!existsSync(path) && isWithinFolder(resolve(dirname(path), target))) symlinkSync(target, path);
  }
}

/** Undefined when git refuses. No shell is involved. */
function git(cwd: string, args: readonly string[], input = ""): Buffer | undefined {
  const { error, status, stdout } = spawnSync("git", args, { cwd, input, maxBuffer: MAX_OUTPUT });
  if (error && status === null)
    throw new WeirError("not_found", `--base needs git, which could not be run: ${error.message}`);
  return status === 0 ? stdout : undefined;
}
