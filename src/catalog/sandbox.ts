// Loads contracts that came through the API or out of a store. They reach their own bundle and nothing else.

import { posix } from "node:path";
import type { CompileOptions } from "../contract/compile-contract.js";
import type { CompiledContract } from "../contract/compiled-contract.js";
import { percentDecoded } from "../contract/identity.js";
import { refusal } from "../contract/refusal.js";
import { LoadError } from "../errors/load-error.js";
import { BUNDLE_LIMITS, type Bundle, type BundledVersion } from "../store/bundle.js";
import type { Standing } from "../store/contracts.js";
import { truncate } from "../value/text.js";
import { compileSources, type SourceOptions } from "./compile-sources.js";
import { isScheme } from "./concept-files.js";
import { DocumentReader } from "./document-reader.js";
import { type Files, withoutSecrets } from "./files.js";
import { readFileSource } from "./sources.js";

export interface SandboxOptions extends CompileOptions, Pick<SourceOptions, "schemes" | "isStored"> {
  /** The name of the one contract to load, of the several that a file may hold. */
  readonly only?: string | undefined;
  /** How problems name a file of the bundle. By its path, unless given. */
  readonly nameOf?: (path: string) => string;
}

/** One text as a bundle. The file's ending tells Protobuf and Avro, and its name names a contract that has none. */
export const bundleOf = (text: string, file = "contract.yaml"): Bundle => ({
  entry: file,
  files: [{ path: file, text }],
});

export const isWebAddress = (path: string): boolean => /^https?:\/\//.test(path);

const urlOf = (path: string): URL =>
  new URL(isWebAddress(path) ? path : `file:///${path.split("/").map(encodeURIComponent).join("/")}`);

const pathOf = (url: URL): string =>
  url.protocol === "file:" && url.host === "" ? percentDecoded(url.pathname.slice(1)) : withoutSecrets(url);

/** `weir store pull` writes these paths to a disk, so none may lead out of its folder on any system. */
export function isBundlePath(path: string): boolean {
  if (path.length > BUNDLE_LIMITS.pathLength) return false;
  if (isWebAddress(path)) return URL.canParse(path) && withoutSecrets(new URL(path)) === path;
  return path.split("/").every((step) => /[^. ]/.test(step) && !/[\\:\p{Cc}\p{Cs}]/u.test(step));
}

/** Looks only at sizes and paths, so it is quick whatever the texts hold. Throws a LoadError. */
export function checkBundle({ entry, pointer = "", files }: Bundle): void {
  const refuse = (message: string, file = entry) => refusal({ file: truncate(file, 100), message });
  const { files: most, bytes, pathLength } = BUNDLE_LIMITS;
  if (files.length > most) throw refuse(`a contract may have at most ${most} files.`);
  if (files.reduce((size, { text }) => size + Buffer.byteLength(text), 0) > bytes)
    throw refuse(`a contract and its files may take at most ${bytes / 1024 / 1024} MiB.`);
  if (pointer.length > pathLength) throw refuse(`a pointer may have at most ${pathLength} characters.`);
  const paths = new Set<string>();
  for (const { path } of files) {
    if (!isBundlePath(path))
      throw refuse(
        `a file's path must be relative, as common/address.json, without "..", ":" or "\\".`,
        path,
      );
    if (paths.has(path)) throw refuse("this file is given twice.", path);
    paths.add(path);
  }
  if (!paths.has(entry)) throw refuse("this is not among the contract's files.");
}

function filesOf({ files }: Bundle, nameOf: (path: string) => string): Files {
  const texts = new Map(files.map(({ path, text }) => [path, text]));
  return {
    async read(url) {
      const text = texts.get(pathOf(url));
      if (text === undefined) throw new Error("it is not among the files that came with the contract");
      return Buffer.from(text);
    },
    async namesBeside(url) {
      const folder = url.protocol === "file:" ? posix.dirname(pathOf(url)) : undefined;
      return [...texts.keys()]
        .filter((path) => posix.dirname(path) === folder)
        .map((path) => posix.basename(path));
    },
    nameOf: (url) => nameOf(pathOf(url)),
  };
}

/** The contracts in a bundle's entry, of which there is at least one. Throws a LoadError. */
export async function loadBundle(bundle: Bundle, options: SandboxOptions = {}): Promise<CompiledContract[]> {
  checkBundle(bundle);
  const { extensions, limits, strict, draft, only, schemes, isStored, nameOf = (path) => path } = options;
  const reader = new DocumentReader(filesOf(bundle, nameOf));
  const sources = await readFileSource(urlOf(bundle.entry), bundle.pointer, reader);
  if (!isStored && sources.sources.some(({ document }) => isScheme(document)))
    throw refusal({ file: sources.name, message: "this is a concept scheme, and not a contract." });
  const offered = [];
  for (const location of bundle.files
    .filter(({ path }) => path !== bundle.entry)
    .map(({ path }) => urlOf(path))) {
    // A broken file is reported by whatever needs it.
    const document = await reader.read(location).catch((error) => {
      if (!(error instanceof LoadError)) throw error;
    });
    if (document) offered.push({ document, location });
  }
  const settings = { extensions, limits, strict, draft, only, schemes, isStored, offered };
  const { compiled, problems } = await compileSources(sources, reader, settings);
  if (problems.length > 0) throw refusal(problems);
  if (compiled.length > 0) return compiled.map(({ contract }) => contract);
  const message = only === undefined ? "this defines no message." : `this defines no contract named ${only}.`;
  throw refusal({ file: sources.name, message });
}

/** With the status and sunset that it has in its store. Throws a LoadError. */
export async function loadVersion(
  stored: BundledVersion,
  options: SandboxOptions = {},
): Promise<CompiledContract> {
  const contracts = await loadBundle(stored.bundle, { ...options, only: stored.name, isStored: true });
  const contract = contracts.find(({ version }) => version === stored.version);
  if (contract) return withStanding(contract, stored);
  const message = `this should be version ${stored.version} of ${stored.name}.`;
  throw refusal(contracts.map((other) => other.problemAt(["version"], message)));
}

export function withStanding(contract: CompiledContract, { status, sunset }: Standing): CompiledContract {
  return {
    ...contract,
    status,
    sunset: sunset === undefined ? undefined : Date.parse(sunset),
    definition: { ...contract.definition, status, sunset },
    withStrict: (strict) => withStanding(contract.withStrict(strict), { status, sunset }),
  };
}
