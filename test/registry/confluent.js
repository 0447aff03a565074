import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describeService } from "../services/describe-service.js";
import { pythonMissing, runPython } from "../services/registry/python.js";

export const SCHEMAS = fileURLToPath(new URL("schemas", import.meta.url));
export const schemaText = (name) => readFileSync(join(SCHEMAS, name), "utf8");

export const describeConfluent = describeService(await pythonMissing());

/** Runs one of the functions of confluent.py. */
export const confluent = (command, input) =>
  runPython(fileURLToPath(new URL("confluent.py", import.meta.url)), { command, ...input });
