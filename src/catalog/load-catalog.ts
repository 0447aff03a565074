import { type CompileOptions, compileContract } from "../contract/compile-contract.js";
import type { CompiledContract } from "../contract/compiled-contract.js";
import { dialectOf } from "../contract/dialects/index.js";
import { notAContract, type Reading, readContracts } from "../contract/read-contract.js";
import { problemsOf, refusal } from "../contract/refusal.js";
import type { Document } from "../document/document.js";
import type { Problem } from "../errors/load-error.js";
import { type Catalog, catalogOf, repeatedVersions } from "./catalog.js";
import { DocumentReader, keyOf } from "./document-reader.js";
import { withOdcsFile } from "./named-odcs-file.js";
import { withWireFile } from "./named-wire-file.js";
import { ReferenceFinder } from "./references.js";
import { readSources, type Source } from "./sources.js";

export interface LoadOptions extends CompileOptions {
  /** Schemas that references may name, by URI. */
  readonly supplied?: ReadonlyMap<string, Document>;
}

/** Loads a folder, a file, `file#/pointer` or a URL. Throws a LoadError that lists every problem. */
export async function loadCatalog(location: string, options: LoadOptions = {}): Promise<Catalog> {
  const reader = new DocumentReader(location);
  const finder = new ReferenceFinder(reader, options.supplied ?? new Map(), options.draft);
  const { name, isFolder, sources, problems: unread } = await readSources(location, reader);
  for (const source of sources) finder.offer(source.document, source.location);
  const problems: Problem[] = [...unread];

  async function orNothing<T>(attempt: () => Promise<T[]> | T[]): Promise<T[]> {
    try {
      return await attempt();
    } catch (error) {
      problems.push(...problemsOf(error));
      return [];
    }
  }

  async function compile(reading: Reading, source: Source): Promise<[Source, CompiledContract][]> {
    return [[source, compileContract(reading, await finder.find(reading, source.location), options)]];
  }

  async function compileAll(chosen: readonly Source[]): Promise<[Source, CompiledContract][]> {
    const compiled: [Source, CompiledContract][] = [];
    for (const source of chosen) {
      const read = async () => {
        const written = await withWireFile(source, reader, finder.reached);
        return readContracts(await withOdcsFile(written, reader, finder.reached), options.extensions);
      };
      for (const reading of await orNothing(read)) {
        compiled.push(...(await orNothing(() => compile(reading, source))));
      }
    }
    return compiled;
  }

  const holding = (kind: string | undefined): Source[] =>
    isFolder ? sources.filter((source) => dialectOf(source)?.holds === kind) : [];
  const isReached = (source: Source): boolean => finder.reached.has(keyOf(source.location));

  // A schema that a contract refers to is a part of that contract. Any other is a contract by itself.
  const declared = await compileAll(isFolder ? holding("contracts") : sources);
  const plain = await compileAll(holding("schemas").filter((source) => !isReached(source)));
  const all = [...declared, ...plain];
  // Two folders may each have a common.json for their own schemas, and neither was meant to be named.
  const isNameless = ([source, contract]: [Source, CompiledContract]): boolean =>
    isReached(source) &&
    all.some(
      ([, other]) => other !== contract && other.name === contract.name && other.version === contract.version,
    );
  const contracts = [...declared, ...plain.filter((entry) => !isNameless(entry))].map(
    ([, contract]) => contract,
  );

  const strays = holding(undefined).flatMap((source) =>
    isReached(source) ? [] : notAContract(source.document),
  );
  problems.push(...repeatedVersions(contracts));
  if (problems.length > 0) throw refusal(problems);
  if (contracts.length === 0) {
    const message = isFolder
      ? "this folder holds no contract (a .yaml, .yml, .json, .avsc or .proto file)."
      : "this defines no message.";
    throw refusal([{ file: name, message }, ...strays]);
  }
  const warnings = strays.map((stray) => ({ ...stray, message: `skipped: ${stray.message}` }));
  return catalogOf(contracts, { files: reader.files, warnings });
}
