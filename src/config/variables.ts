import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import type { Document } from "../document/document.js";
import type { Problem } from "../errors/load-error.js";
import { fileError } from "../transport/file/file-error.js";
import { isJsonObject } from "../value/json-value.js";
import type { PathSegment } from "../value/path.js";

export type Environment = Readonly<Record<string, string | undefined>>;

const REFERENCE = /\$\$\{|\$\{([^}]*)(\}?)/g;
const VARIABLE = /^([A-Za-z_]\w*)(?::-(.*))?$/s;

/**
 * Fills in `${VAR}`, `${VAR:-default}` and `${file:PATH}`; `$${` stands for `${`.
 * It works on values that are already parsed, so a secret's text can never become YAML.
 */
export function substituteVariables(
  document: Document,
  env: Environment,
  folder: string,
): { value: unknown; problems: Problem[] } {
  const problems: Problem[] = [];

  function lookUp(reference: string, closed: boolean): string {
    if (closed && reference.startsWith("file:")) return readSecret(reference.slice("file:".length), folder);
    const [, name, fallback] = VARIABLE.exec(reference) ?? [];
    if (name === undefined || !closed || fallback?.includes("${")) {
      throw new Error(
        "a variable is written ${NAME}, ${NAME:-default} or ${file:PATH}. Write $${ for a plain ${",
      );
    }
    const set = Object.hasOwn(env, name) ? env[name] : undefined;
    const value = fallback === undefined ? set : set || fallback;
    if (value === undefined) throw new Error(`${name} is not set. Set it, or write \${${name}:-default}`);
    return value;
  }

  function visit(value: unknown, path: PathSegment[]): unknown {
    if (Array.isArray(value)) return value.map((item, index) => visit(item, [...path, index]));
    if (isJsonObject(value)) {
      return Object.fromEntries(
        Object.entries(value).map(([key, item]) => [key, visit(item, [...path, key])]),
      );
    }
    if (typeof value !== "string") return value;
    return value.replace(REFERENCE, (match, reference?: string, brace?: string) => {
      try {
        return reference === undefined ? "${" : lookUp(reference, brace === "}");
      } catch (error) {
        problems.push(document.problemAt(path, `${(error as Error).message}.`));
        return match;
      }
    });
  }

  return { value: visit(document.value, []), problems };
}

function readSecret(path: string, folder: string): string {
  try {
    return readFileSync(resolve(folder, path), "utf8").replace(/^\uFEFF|[\r\n]+$/g, "");
  } catch (error) {
    throw fileError("read", path, error);
  }
}
