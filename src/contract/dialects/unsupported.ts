import { isJsonObject } from "../../value/json-value.js";
import { refusal } from "../refusal.js";
import type { Dialect } from "./dialect.js";

const sentence = (format: string): string =>
  `${format} cannot be read by this release of Weir. Write the contract with a JSON Schema or with fields.`;

/** Avro IDL is neither YAML nor JSON, so it has to be known by its name, before it is parsed. */
export function unsupportedFile(path: string): string | undefined {
  return /\.avdl$/i.test(path)
    ? "Avro IDL cannot be read. Turn it into .avsc files with avro-tools idl2schemata."
    : undefined;
}

export function unsupportedContent(value: unknown): string | undefined {
  if (!isJsonObject(value)) return undefined;
  return value.kind === "DataContract" && "apiVersion" in value ? sentence("ODCS contracts") : undefined;
}

/** Formats that would otherwise be taken for a broken contract. */
export const unsupported: Dialect = {
  holds: "contracts",
  recognises: (value) => unsupportedContent(value) !== undefined,
  translate(value, { document }) {
    throw refusal(document.problemAt([], unsupportedContent(value) ?? ""));
  },
};
