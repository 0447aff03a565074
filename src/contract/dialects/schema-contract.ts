import { assembleDocument } from "../../document/assembled-document.js";
import { valueAt } from "../../document/value-at.js";
import type { Problem } from "../../errors/load-error.js";
import { didYouMean } from "../../errors/suggest.js";
import { isJsonObject } from "../../value/json-value.js";
import { parseVersion, toName, writtenAt } from "../identity.js";
import { toPointer } from "../pointer.js";
import { refusal } from "../refusal.js";
import type { ContractSource, Translation } from "./dialect.js";

/** Another format's version. One that is not semantic, such as a date, is no reason to refuse the file. */
export function foreignVersion(
  { document }: ContractSource,
  path: readonly string[],
): { version: string | undefined; warnings: Problem[] } {
  const written = writtenAt(document, path);
  const version = written === undefined ? undefined : parseVersion(written);
  if (written === undefined || version !== undefined) return { version, warnings: [] };
  const message = `${JSON.stringify(written)} is not a version such as 1.2.0, and is ignored.`;
  return { version, warnings: [document.problemAt(path, message)] };
}

/** The contract that one schema inside a larger document stands for. It is named after its key. */
export function contractAt(
  source: ContractSource,
  path: readonly string[],
  versionPath: readonly string[],
): Translation {
  const { document, uri } = source;
  const schema = valueAt(document.value, path);
  if (schema === undefined) throw refusal(deadEnd(source, path));
  const { version, warnings } = foreignVersion(source, versionPath);
  const contract = {
    name: toName(path.at(-1) ?? ""),
    version,
    ...annotationsOf(schema),
    schema: { $ref: `${uri}#${toPointer(path)}` },
  };
  const origins = [
    { at: [], document, path },
    { at: ["schema", "$ref"], document, path },
    { at: ["version"], document, path: versionPath },
  ];
  return {
    document: assembleDocument(document, contract, origins),
    // The contract refers to the document, so it cannot have the document's own address.
    uri: `${uri}${uri.includes("?") ? "&" : "?"}contract`,
    unknownKeywords: "annotate",
    warnings,
  };
}

export function annotationsOf(schema: unknown): Record<string, unknown> {
  if (!isJsonObject(schema)) return {};
  return {
    description: typeof schema.description === "string" ? schema.description : undefined,
    status: schema.deprecated === true ? "deprecated" : "active",
  };
}

function deadEnd({ document }: ContractSource, path: readonly string[]): Problem {
  const depth = path.findIndex((_, at) => valueAt(document.value, path.slice(0, at + 1)) === undefined);
  const [reached, key = ""] = [path.slice(0, depth), path[depth]];
  const hint = didYouMean(key, Object.keys(valueAt(document.value, reached) ?? {}));
  return document.problemAt(reached, `#${toPointer(reached)} has no ${JSON.stringify(key)}.${hint}`);
}
