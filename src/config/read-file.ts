import { readFile } from "node:fs/promises";
import { dirname } from "node:path";
import { type Document, parseDocument } from "../document/document.js";
import { LoadError, type Problem } from "../errors/load-error.js";
import { fileError } from "../transport/file/file-error.js";
import { isJsonObject } from "../value/json-value.js";
import type { UnsetConnections } from "./addresses.js";
import type { Path } from "./checker.js";
import { CONNECTION_SECTIONS } from "./config-file.js";
import { type Environment, substituteVariables } from "./variables.js";

export interface SourceFile {
  readonly document: Document;
  readonly bytes: Buffer;
}

export async function readConfigFile(path: string): Promise<SourceFile> {
  const bytes = await readFile(path).catch((error: unknown) => {
    throw fileError("read", path, error);
  });
  return { document: parseDocument(bytes, path, "invalid_config"), bytes };
}

/** The connection that a path leads into, if any. */
export function connectionAt(path: Path): Path | undefined {
  if (path[0] === "connections") return path.slice(0, 2);
  return CONNECTION_SECTIONS.has(String(path[0])) ? path.slice(0, 1) : undefined;
}

/**
 * The file's value with its variables filled in, without its pipelines and the keys in `leaveOut`.
 * Throws a LoadError for an unset variable, unless that is in a connection and `connectionsMayLack`.
 */
export function fillIn(
  document: Document,
  env: Environment,
  leaveOut: readonly string[],
  connectionsMayLack: boolean,
): { value: unknown; unset: UnsetConnections } {
  const isKept = ([key]: [string, unknown]): boolean => key !== "pipelines" && !leaveOut.includes(key);
  const written = document.value;
  const kept = isJsonObject(written) ? Object.fromEntries(Object.entries(written).filter(isKept)) : written;
  const { value, problems, paths } = substituteVariables(
    { ...document, value: kept },
    env,
    dirname(document.file),
  );
  const unset = new Map<string, Problem[]>();
  const refused = problems.filter((problem, index) => {
    const key = connectionsMayLack ? connectionAt(paths[index] as Path)?.join() : undefined;
    if (key !== undefined) unset.set(key, [...(unset.get(key) ?? []), problem]);
    return key === undefined;
  });
  if (refused.length > 0) throw new LoadError("invalid_config", refused);
  return { value, unset };
}
