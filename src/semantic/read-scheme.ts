import { stringify } from "yaml";
import { schemaAsMeant } from "../contract/as-meant.js";
import { refusal } from "../contract/refusal.js";
import { checkShape } from "../document/check-shape.js";
import { type Document, documentOf, parseDocument } from "../document/document.js";
import type { Extensions } from "../enforcer/index.js";
import type { Problem } from "../errors/load-error.js";
import { isNumeric } from "../value/exact-number.js";
import { isJsonObject } from "../value/json-value.js";
import type { PathSegment } from "../value/path.js";
import { faultsOfConstraints } from "./constraints.js";
import { concept, type Scheme, scheme, YAML_STYLE } from "./scheme.js";

/** A scheme, and where it was written. */
export interface SchemeSource {
  readonly scheme: Scheme;
  readonly document: Document;
}

/** For a scheme that was never a file. Problems name it `scheme NAME`. */
export const sourceOfScheme = (value: Scheme): SchemeSource => ({
  scheme: value,
  document: documentOf(value, `scheme ${value.scheme}`),
});

/** Checks all but the targets of relations, which take the other schemes to know. Throws a LoadError. */
export function readScheme(document: Document, extensions?: Extensions): SchemeSource {
  const checked = checkShape(scheme, asMeant(document), document);
  if (!checked.ok) throw refusal(checked.problems);
  const { $schema, weir, ...rest } = checked.value;
  const problems = Object.entries(rest.concepts).flatMap(([name, { constraints, ...own }]): Problem[] => {
    const at = ["concepts", name];
    const faults = constraints ? faultsOfConstraints(constraints, extensions) : [];
    const found = faults.map(({ path, message, atKey = false }) =>
      document.problemAt([...at, "constraints", ...path], message, { atKey }),
    );
    if (own.replaced_by === undefined || own.deprecated) return found;
    return [...found, document.problemAt([...at, "replaced_by"], 'replaced_by needs "deprecated: true".')];
  });
  if (problems.length > 0) throw refusal(problems);
  return { scheme: { weir: 1, ...rest }, document };
}

/** From YAML or JSON. Throws a LoadError. */
export const parseScheme = (text: string | Buffer, file: string, extensions?: Extensions): SchemeSource =>
  readScheme(parseDocument(text, file, "invalid_contract"), extensions);

export function schemeText({ $schema, weir, ...rest }: Scheme): string {
  return stringify({ weir: 1, ...rest }, YAML_STYLE);
}

const TEXTS = ["version", "label", "description", "definition", "unit", "alt_labels"];

/** Undoes YAML's guesses, drops `x-` keys, and takes a key with nothing after it as left out. */
function asMeant(document: Document): unknown {
  const asText = (value: unknown, path: PathSegment[]): unknown => {
    if (Array.isArray(value)) return value.map((item, index) => asText(item, [...path, index]));
    return isNumeric(value) || typeof value === "boolean" ? (document.textAt(path) ?? String(value)) : value;
  };
  function keysOf(value: unknown, at: PathSegment[], known: object): unknown {
    if (!isJsonObject(value)) return value;
    const entries = Object.entries(value)
      .filter(([key, entry]) => !key.startsWith("x-") && !(entry === null && Object.hasOwn(known, key)))
      .map(([key, entry]) => [key, read(key, entry, [...at, key])]);
    return Object.fromEntries(entries);
  }
  function read(key: string, value: unknown, path: PathSegment[]): unknown {
    if (TEXTS.includes(key)) return asText(value, path);
    if (key === "constraints") return schemaAsMeant(value, document, path);
    if (key !== "concepts" || !isJsonObject(value)) return value;
    return Object.fromEntries(
      Object.entries(value).map(([name, entry]) => [
        name,
        keysOf(entry ?? {}, [...path, name], concept.shape),
      ]),
    );
  }
  return keysOf(document.value, [], scheme.shape);
}
