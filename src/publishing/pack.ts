// From contracts on a disk or a web server to bundles that need neither.

import { isUtf8 } from "node:buffer";
import { posix } from "node:path";
import semver from "semver";
import type { Compiled } from "../catalog/compile-sources.js";
import { type Files, keyOf, openFiles, withoutSecrets } from "../catalog/files.js";
import type { LoadOptions } from "../catalog/load-catalog.js";
import { loadFiles } from "../catalog/load-files.js";
import { checkBundle, loadVersion } from "../catalog/sandbox.js";
import { percentDecoded } from "../contract/identity.js";
import { problemsOf, refusal } from "../contract/refusal.js";
import { decodeText } from "../document/text.js";
import type { Problem } from "../errors/load-error.js";
import { differingKeys } from "../evolution/diff/content.js";
import type { Scheme } from "../semantic/scheme.js";
import type { BundledVersion } from "../store/bundle.js";
import { withPins } from "./pinned-bundle.js";

/** A path can give a contract its name and version, as in orders/1.2.0/schema.yaml. */
const NAMING_FOLDERS = 2;

export interface Packed extends BundledVersion {
  /** How the user knows each file of the bundle, by its path there. */
  readonly fileNames: ReadonlyMap<string, string>;
}

/** By name, then lowest version first, which is the order to publish in. Throws a LoadError. */
export async function packContracts(
  location: string,
  options: LoadOptions = {},
): Promise<{ packed: Packed[]; schemes: Scheme[]; warnings: readonly Problem[] }> {
  const files = readingOnce(openFiles(location));
  const { catalog, compiled, pulled } = await loadFiles(location, files, {
    ...options,
    allowsNoContracts: true,
  });
  const packed: Packed[] = pulled.map(({ version, contract }) => ({
    ...version,
    fileNames: new Map([[version.bundle.entry, contract.file]]),
  }));
  const problems: Problem[] = [];
  for (const each of compiled) {
    try {
      packed.push(await pack(each, files, options));
    } catch (error) {
      problems.push(...problemsOf(error));
    }
  }
  if (problems.length > 0) throw refusal(problems);
  packed.sort(
    (a, b) => Number(a.name > b.name) - Number(a.name < b.name) || semver.compare(a.version, b.version),
  );
  return { packed, schemes: catalog.schemes.map(({ scheme }) => scheme), warnings: catalog.warnings };
}

/** What is bundled must be the very bytes that were loaded. */
function readingOnce(files: Files): Files {
  const contents = new Map<string, Promise<Buffer>>();
  return {
    ...files,
    read(url) {
      const content = contents.get(keyOf(url)) ?? files.read(url);
      contents.set(keyOf(url), content);
      return content;
    },
  };
}

async function pack(
  { contract, source, parts }: Compiled,
  files: Files,
  options: LoadOptions,
): Promise<Packed> {
  const { name, version, status, sunset } = contract.definition;
  const texts = new Map<URL, string>();
  for (const url of new Map([source.location, ...parts].map((each) => [keyOf(each), each])).values()) {
    // A reference that led nowhere, and that the contract loaded without.
    const bytes = await files.read(url).catch(() => undefined);
    if (bytes) texts.set(url, isUtf8(bytes) && !bytes.includes(0) ? String(bytes) : decodeText(bytes).text);
  }

  let problems: readonly Problem[] = [];
  // With as few of the folders above it as it takes to load the same.
  let root = commonFolder([...texts.keys()]);
  for (let above = 0; above <= NAMING_FOLDERS; above++, root = posix.dirname(root)) {
    const pathOf = (url: URL): string =>
      url.protocol === "file:" ? posix.relative(root, percentDecoded(url.pathname)) : withoutSecrets(url);
    const bundled = [...texts].map(([url, text]) => ({ path: pathOf(url), text }));
    const bundle = withPins(
      { entry: pathOf(source.location), pointer: source.pointer, files: bundled },
      contract,
    );
    const fileNames = new Map([...texts.keys()].map((url) => [pathOf(url), files.nameOf(url)]));
    const packed = { name, version, status, sunset, bundle, fileNames };
    if (above === 0) checkBundle(bundle);
    try {
      const copy = await loadVersion(packed, { ...options, nameOf: (path) => fileNames.get(path) ?? path });
      const { extensions } = options;
      const keys = differingKeys({ contract, extensions }, { contract: copy, extensions });
      if (keys.length === 0) return packed;
      problems = [
        { file: contract.file, message: `away from its folder, this would differ in ${keys.join(", ")}.` },
      ];
    } catch (error) {
      problems = problemsOf(error);
    }
  }
  const message = "this cannot be bundled. A stored contract must name its files by relative paths.";
  throw refusal([{ file: contract.file, message }, ...problems]);
}

function commonFolder(urls: readonly URL[]): string {
  const paths = urls.flatMap((url) => (url.protocol === "file:" ? percentDecoded(url.pathname) : []));
  let folder = posix.dirname(paths[0] ?? "/");
  while (folder !== "/" && !paths.every((path) => path.startsWith(`${folder}/`)))
    folder = posix.dirname(folder);
  return folder;
}
