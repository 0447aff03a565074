import type { Origin } from "../document/assembled-document.js";
import type { Document } from "../document/document.js";
import type { Format } from "../enforcer/formats/index.js";
import { closest } from "../errors/suggest.js";
import { isJsonObject } from "../value/json-value.js";
import type { PathSegment } from "../value/path.js";
import { schemaAsMeant } from "./as-meant.js";
import { unsupportedContent, unsupportedFile } from "./dialects/unsupported.js";
import { expandFields } from "./fields.js";
import { readWireSchema, type WrittenWireSchema } from "./read-wire-schema.js";
import { isWireFile } from "./wire-schema.js";

interface WrittenSchema extends WrittenWireSchema {
  readonly origins: readonly Origin[];
  readonly namedUri?: string;
}

/** A contract's JSON Schema, whether it is written out, named by its address or given as `fields`. */
export function readSchema(
  contract: Readonly<Record<string, unknown>>,
  document: Document,
  uri: string,
  formats: Readonly<Record<string, Format>>,
): WrittenSchema {
  const { schema, fields } = contract;
  const refuse = (path: readonly PathSegment[], message: string | undefined): WrittenSchema => ({
    schema: {},
    origins: [],
    problems: message === undefined ? [] : [document.problemAt(path, message)],
  });

  if (schema !== undefined && fields !== undefined) {
    return refuse(["fields"], 'a contract has "schema" or "fields", not both.');
  }
  if (isJsonObject(fields)) return expandFields(fields, document, formats);
  if (schema === undefined) {
    // `fields` of the wrong kind and a misspelt key are reported where the contract's keys are checked.
    const reported = Object.keys(contract).some(
      (key) => key !== "$schema" && closest(key, ["schema", "fields"]),
    );
    return refuse([], reported ? undefined : 'a contract needs "schema" or "fields".');
  }
  const binary = readWireSchema(schema, document);
  if (binary && contract.defaults === "apply") {
    return refuse(
      ["defaults"],
      "Avro and Protobuf messages are never rewritten, and rules see their defaults already. Remove this.",
    );
  }
  if (binary) return { ...binary, origins: [] };
  if (typeof schema !== "string") {
    const foreign = unsupportedContent(schema);
    if (foreign) return refuse(["schema"], foreign);
    return { schema: schemaAsMeant(schema, document, ["schema"]), origins: [], problems: [] };
  }

  const [file = "", ...fragment] = schema.trim().split("#");
  const address = [file.replaceAll("\\", "/").replaceAll(" ", "%20"), ...fragment].join("#");
  if (file === "" || /^\{|\n/.test(file) || !URL.canParse(address, uri)) {
    return refuse(["schema"], "schema must be a mapping, or the address of a file, such as ./order.json.");
  }
  const foreign = unsupportedFile(file);
  if (foreign) return refuse(["schema"], foreign);
  if (isWireFile(file))
    return refuse(["schema"], `only loadContract reads ${file}. Write the schema out here.`);
  const [namedUri = ""] = new URL(address, uri).href.split("#");
  return { schema: { $ref: address }, origins: [], problems: [], namedUri };
}
