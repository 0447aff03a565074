import semver from "semver";
import { assembleDocument } from "../document/assembled-document.js";
import { checkShape } from "../document/check-shape.js";
import type { Document } from "../document/document.js";
import { FORMATS } from "../enforcer/formats/index.js";
import type { Extensions } from "../enforcer/index.js";
import type { Problem } from "../errors/load-error.js";
import { isJsonObject } from "../value/json-value.js";
import type { ContractDefinition } from "./definition.js";
import type { ContractSource, Translation } from "./dialects/dialect.js";
import { dialectOf } from "./dialects/index.js";
import { type ContractFile, contractFile, contractOptions } from "./format/contract-file.js";
import { governance } from "./format/governance.js";
import { identityInPath, parseVersion, writtenAt } from "./identity.js";
import { toPointer } from "./pointer.js";
import { readSchema } from "./read-schema.js";
import { refusal } from "./refusal.js";

/** A contract that has been read, before the documents that it refers to are. */
export interface Reading extends Omit<Translation, "uri"> {
  readonly definition: Omit<ContractDefinition, "schemas" | "draft">;
  /** The address in `schema: ADDRESS`, which unlike a `$ref` is an order to fetch. */
  readonly namedUri: string | undefined;
}

/** The contracts in a document of any dialect. Throws a LoadError. */
export function readContracts(source: ContractSource, extensions?: Extensions): Reading[] {
  const { value } = source.document;
  const dialect = dialectOf(source);
  if (!dialect || !isJsonObject(value)) throw refusal(notAContract(source.document));
  return dialect.translate(value, source).map((translation) => readTranslation(translation, extensions));
}

export function notAContract(document: Document): Problem {
  const { value } = document;
  if (value === null) return document.problemAt([], "this is empty, and so not a contract.");
  for (const holder of ["$defs", "definitions"]) {
    const [first] = isJsonObject(value) && isJsonObject(value[holder]) ? Object.keys(value[holder]) : [];
    if (first === undefined) continue;
    return document.problemAt(
      [],
      `this holds only definitions. Name one, as FILE#${toPointer([holder, first])}.`,
    );
  }
  const message = 'this is not a contract, which is a mapping with "schema" or "fields", or a JSON Schema.';
  return document.problemAt([], message);
}

function readTranslation(translation: Translation, extensions?: Extensions): Reading {
  const { document: written, uri } = translation;
  const { known, custom } = sortKeys(written);
  const checked = checkShape(contractFile, known, written);
  const {
    schema,
    wire,
    origins,
    namedUri,
    problems,
    warnings: doubts = [],
  } = readSchema(known, written, uri, {
    ...FORMATS,
    ...extensions?.formats,
  });
  const inPath = identityInPath(uri);
  const versionText = writtenAt(written, ["version"]);
  const version = versionText === undefined ? (inPath.version ?? "0.0.0") : parseVersion(versionText);
  if (version === undefined) {
    problems.push(written.problemAt(["version"], "version must be a semantic version, such as 1.2.0."));
  }
  if (!checked.ok) throw refusal([...checked.problems, ...problems]);
  problems.push(...repeatedRules(checked.value, written));
  if (problems.length > 0 || version === undefined) throw refusal(problems);

  const { name, status, sunset, compatibility, rules, lifecycle, quality, examples } = checked.value;
  const warnings = [...translation.warnings, ...doubts];
  if (inPath.range !== undefined && !semver.satisfies(version, inPath.range, { includePrerelease: true })) {
    warnings.push(
      written.problemAt(["version"], `the version is ${version}, but the path says ${inPath.range}.`),
    );
  }
  return {
    document: assembleDocument(written, { ...known, schema }, origins),
    unknownKeywords: translation.unknownKeywords,
    warnings,
    namedUri,
    definition: {
      ...{
        name: name ?? inPath.name ?? "unnamed",
        version,
        status,
        sunset,
        compatibility,
        schema,
        wire,
        uri,
      },
      ...{ rules, lifecycle, quality, examples, custom },
      options: pick(checked.value, contractOptions.keyof().options),
      governance: pick(checked.value, governance.keyof().options),
    },
  };
}

/** A key with nothing after it, as when its lines are commented out, is a key left out. */
function sortKeys({ value }: Document): Record<"known" | "custom", Record<string, unknown>> {
  const entries = Object.entries(value ?? {});
  const isBlank = ([key, entry]: [string, unknown]): boolean =>
    entry === undefined || (entry === null && Object.hasOwn(contractFile.shape, key));
  return {
    known: Object.fromEntries(entries.filter((entry) => !entry[0].startsWith("x-") && !isBlank(entry))),
    custom: Object.fromEntries(entries.filter(([key]) => key.startsWith("x-"))),
  };
}

function pick<T extends object, K extends keyof T>(from: T, keys: readonly K[]): Pick<T, K> {
  return Object.fromEntries(keys.filter((key) => key in from).map((key) => [key, from[key]])) as Pick<T, K>;
}

function repeatedRules({ rules }: ContractFile, document: Document): Problem[] {
  return rules.flatMap(({ name }, index) =>
    rules.findIndex((other) => other.name === name) < index
      ? document.problemAt(["rules", index, "name"], `another rule is named ${JSON.stringify(name)} too.`)
      : [],
  );
}
