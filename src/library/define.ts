import type { z } from "zod";
import { documentAsMeant } from "../contract/as-meant.js";
import { compileContract } from "../contract/compile-contract.js";
import { readContracts } from "../contract/read-contract.js";
import { refusal } from "../contract/refusal.js";
import { type Document, documentOf, parseDocument } from "../document/document.js";
import { externalReferences } from "../enforcer/index.js";
import { WeirError } from "../errors/weir-error.js";
import { exceedsDepth, isJsonObject } from "../value/json-value.js";
import { lookupOf } from "./concepts.js";
import { Contract } from "./contract.js";
import { type LoadOptions, NO_LOCATION, readLoadOptions } from "./options.js";
import { checkWithZod } from "./zod/check.js";
import { describeZod, isZod, type ZodSchema } from "./zod/schema.js";

const NAME = "contract";
const MAX_DEPTH = 256;

/** A contract from an object in any dialect, or from a zod schema. Reads no file. Throws a LoadError. */
export function defineContract<S extends ZodSchema>(
  definition: S | { readonly schema: S; readonly [key: string]: unknown },
  options?: LoadOptions,
): Contract<z.output<S>>;
export function defineContract<T = unknown>(definition: object, options?: LoadOptions): Contract<T>;
export function defineContract(definition: object, options: LoadOptions = {}): Contract {
  if (typeof definition !== "object" || definition === null) {
    const message =
      "defineContract takes an object. Use parseContract for text, and loadContract for a file.";
    throw new WeirError("invalid_input", message);
  }
  const written = isZod(definition) ? { schema: definition } : definition;
  const zod = isJsonObject(written) && isZod(written.schema) ? written.schema : undefined;
  if (zod && ("rules" in written || "lifecycle" in written)) {
    const message = "rules and lifecycle need a JSON Schema or fields. With a zod schema, write refinements.";
    throw refusal({ file: NAME, message });
  }
  const value = zod ? { ...written, formats: "annotate", schema: describeZod(zod) } : written;
  return compile(documentOf(asData(value), NAME), options, zod);
}

/** A contract from YAML or JSON text in any dialect. Reads no file. Throws a LoadError. */
export function parseContract<T = unknown>(
  text: string | Uint8Array,
  options: LoadOptions = {},
): Contract<T> {
  if (typeof text !== "string" && !(text instanceof Uint8Array)) {
    throw new WeirError(
      "invalid_input",
      "parseContract takes a string or bytes. For an object, use defineContract.",
    );
  }
  return compile(
    parseDocument(typeof text === "string" ? text : Buffer.from(text), NAME, "invalid_contract"),
    options,
  );
}

function compile<T>(document: Document, given: LoadOptions, zod?: ZodSchema): Contract<T> {
  const options = readLoadOptions(given);
  const [reading, ...others] = readContracts({ document, uri: NO_LOCATION }, options.extensions);
  if (!reading || others.length > 0) {
    const message =
      "this holds several schemas. Pass it in options.schemas, and name one in a contract's schema.";
    throw refusal(document.problemAt([], message));
  }
  const documents = new Map(options.supplied);
  if (reading.definition.uri !== NO_LOCATION) documents.set(NO_LOCATION, documentAsMeant(document));
  const missing = new Map(
    externalReferences(reading.definition.schema, reading.definition.uri, options.draft)
      .filter((uri) => !documents.has(uri))
      .map((uri) => [
        uri,
        `${uri.replace(NO_LOCATION, "")} is not in options.schemas. Only loadContract reads files.`,
      ]),
  );
  const adapt = zod && checkWithZod(zod, options.limits);
  const read = zod ? { ...reading, unknownKeywords: "annotate" as const } : reading;
  const concepts = lookupOf(given.concepts, options.extensions);
  const compiled = compileContract(read, { documents, missing, concepts }, options, adapt);
  if (zod && compiled.definition.concepts) {
    const message = "concepts need a JSON Schema or fields, since a zod schema judges by itself.";
    throw refusal({ file: NAME, message });
  }
  return new Contract(compiled, options.limits, {
    extensions: options.extensions,
    zod,
  });
}

/** A copy, so that changing the object later changes nothing. Like JSON, it leaves undefined values out. */
function asData(value: unknown): unknown {
  if (exceedsDepth(value, MAX_DEPTH)) {
    throw refusal({
      file: NAME,
      message: `this holds itself, or is nested over ${MAX_DEPTH} levels. Use $ref to recurse.`,
    });
  }
  const copy = (node: unknown): unknown => {
    if (Array.isArray(node)) return node.map(copy);
    if (!isJsonObject(node)) return node;
    return Object.fromEntries(
      Object.entries(node).flatMap(([key, entry]) => (entry === undefined ? [] : [[key, copy(entry)]])),
    );
  };
  return copy(value);
}
