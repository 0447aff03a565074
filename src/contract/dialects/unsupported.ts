import { isOdcs } from "./odcs/index.js";

/** Avro IDL is neither YAML nor JSON, so it has to be known by its name, before it is parsed. */
export function unsupportedFile(path: string): string | undefined {
  return /\.avdl$/i.test(path)
    ? "Avro IDL cannot be read. Turn it into .avsc files with avro-tools idl2schemata."
    : undefined;
}

/** Where a JSON Schema is expected, an ODCS contract would be all unknown keywords, and pass every message. */
export function unsupportedContent(value: unknown): string | undefined {
  return isOdcs(value)
    ? 'an ODCS contract is not a JSON Schema. Name its file as the whole schema, with "schema: FILE#OBJECT".'
    : undefined;
}
