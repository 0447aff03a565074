import { isJsonObject } from "../../value/json-value.js";
import { avro } from "./avro/index.js";
import type { ContractSource, Dialect } from "./dialect.js";
import { jsonSchema } from "./json-schema.js";
import { odcs } from "./odcs/index.js";
import { openApi } from "./openapi.js";
import { protobuf } from "./protobuf/index.js";
import { pyCharter } from "./pycharter/index.js";
import { weir } from "./weir.js";

/** The first that recognises a document reads it, so those with the surest marks come first. */
const DIALECTS: readonly Dialect[] = [odcs, avro, protobuf, openApi, pyCharter, weir, jsonSchema];

export function dialectOf(source: ContractSource): Dialect | undefined {
  const { value } = source.document;
  return isJsonObject(value) ? DIALECTS.find((dialect) => dialect.recognises(value, source)) : undefined;
}
