import { type CompileOptions, compileContract } from "../contract/compile-contract.js";
import type { CompiledContract } from "../contract/compiled-contract.js";
import { dialectOf } from "../contract/dialects/index.js";
import { notAContract, readContracts } from "../contract/read-contract.js";
import { problemsOf } from "../contract/refusal.js";
import type { Document } from "../document/document.js";
import type { Problem } from "../errors/load-error.js";
import type { SchemeSource } from "../semantic/read-scheme.js";
import type { Scheme } from "../semantic/scheme.js";
import type { Binder } from "./binder.js";
import { isPins, isScheme, mentionsConcept } from "./concept-files.js";
import type { DocumentReader } from "./document-reader.js";
import { keyOf } from "./files.js";
import { withOdcsFile } from "./named-odcs-file.js";
import { withWireFile } from "./named-wire-file.js";
import { ReferenceFinder } from "./references.js";
import type { Source, Sources } from "./sources.js";

export interface SourceOptions extends CompileOptions {
  /** Schemas that references may name, by URI. */
  readonly supplied?: ReadonlyMap<string, Document>;
  /** More files that references may reach by their `$id`. */
  readonly offered?: readonly Pick<Source, "document" | "location">[];
  /** The name of the one contract to compile, of the several that a file may hold. */
  readonly only?: string | undefined;
  /** A store's approved concepts, for the names that no file defines. A function is called only if they are needed. */
  readonly schemes?: readonly Scheme[] | (() => Promise<readonly Scheme[]>) | undefined;
  /** Finds the concept schemes that are not among the files being loaded, given those that are. */
  readonly otherSchemes?: (own: readonly Document[]) => Promise<Document[]>;
  /** Schemes are read even if no contract binds a concept. */
  readonly needsSchemes?: boolean | undefined;
  /** A published version knows no concepts but those that it carries. */
  readonly isStored?: boolean | undefined;
}

export interface Compiled {
  readonly contract: CompiledContract;
  readonly source: Source;
  /** Every other file that it needs. */
  readonly parts: readonly URL[];
}

export interface Compilation {
  readonly compiled: readonly Compiled[];
  readonly problems: readonly Problem[];
  /** Why each file of a folder that nothing needs is no contract. */
  readonly strays: readonly Problem[];
  readonly schemes: readonly SchemeSource[];
}

export async function compileSources(
  { isFolder, sources: files, problems: unread }: Sources,
  reader: DocumentReader,
  options: SourceOptions,
): Promise<Compilation> {
  // What was published as a contract is one, whatever it resembles.
  const { isStored } = options;
  const sources = files.filter(({ document }) => isStored || !(isScheme(document) || isPins(document)));
  const ownSchemes = (isStored ? [] : [...files, ...(options.offered ?? [])])
    .map(({ document }) => document)
    .filter(isScheme);
  let binder: Promise<Binder> | undefined;
  const bind = (): Promise<Binder> => {
    binder ??= import("./binder.js").then(({ Binder }) => new Binder(ownSchemes, reader, options));
    return binder;
  };
  const mentions = new WeakMap<object, boolean>();
  const finder = new ReferenceFinder(reader, options.supplied ?? new Map(), options.draft);
  for (const { document, location } of [...sources, ...(options.offered ?? [])])
    finder.offer(document, location);
  const problems: Problem[] = [...unread];
  const reached = new Set<string>();
  const reachInto = (parts: URL[]) => (url: URL) => {
    parts.push(url);
    reached.add(keyOf(url));
  };

  async function orNothing<T>(attempt: () => Promise<T[]>): Promise<T[]> {
    try {
      return await attempt();
    } catch (error) {
      problems.push(...problemsOf(error));
      return [];
    }
  }

  async function compileAll(chosen: readonly Source[]): Promise<Compiled[]> {
    const compiled: Compiled[] = [];
    for (const source of chosen) {
      const named = [...source.parts];
      const readings = await orNothing(async () => {
        const written = await withWireFile(source, reader, reachInto(named));
        return readContracts(await withOdcsFile(written, reader, reachInto(named)), options.extensions);
      });
      for (const reading of readings) {
        if (options.only !== undefined && reading.definition.name !== options.only) continue;
        const compile = async () => {
          const parts = [...named];
          const references = await finder.find(reading, source.location, reachInto(parts));
          const schemas = [
            reading.definition.schema,
            ...[...references.documents.values()].map(({ value }) => value),
          ];
          const mayBind = schemas.some((schema) => mentionsConcept(schema, mentions));
          const concepts = mayBind ? await (await bind()).lookupFor(reading, source.location) : undefined;
          return [
            { contract: compileContract(reading, { ...references, concepts }, options), source, parts },
          ];
        };
        compiled.push(...(await orNothing(compile)));
      }
    }
    return compiled;
  }

  const holding = (kind: string | undefined): Source[] =>
    isFolder ? sources.filter((source) => dialectOf(source)?.holds === kind) : [];
  const isReached = (source: Source): boolean => reached.has(keyOf(source.location));

  // A schema that a contract refers to is a part of that contract. Any other is a contract by itself.
  const declared = await compileAll(isFolder ? holding("contracts") : sources);
  const plain = await compileAll(holding("schemas").filter((source) => !isReached(source)));
  const all = [...declared, ...plain].map(({ contract }) => contract);
  // Two folders may each have a common.json for their own schemas, and neither was meant to be named.
  const isNameless = ({ source, contract }: Compiled): boolean =>
    isReached(source) &&
    all.some(
      (other) => other !== contract && other.name === contract.name && other.version === contract.version,
    );
  const strays = holding(undefined).flatMap((source) =>
    isReached(source) ? [] : notAContract(source.document),
  );
  const schemes = await orNothing(async () => {
    const today =
      ownSchemes.length > 0 || options.needsSchemes ? (await bind()).today() : (await binder)?.needed;
    return [...((await today)?.schemes ?? [])];
  });
  return {
    compiled: [...declared, ...plain.filter((entry) => !isNameless(entry))],
    problems,
    strays,
    schemes,
  };
}
