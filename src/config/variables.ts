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

/** A text in the pieces that it is written in. A parameter is left for its caller to fill in. */
export type Piece = string | { readonly param: string };

/**
 * Fills in `${VAR}`, `${VAR:-default}` and `${file:PATH}`; `$${` stands for `${`.
 * It works on values that are already parsed, so a secret's text can never become YAML.
 */
export function substituteVariables(
  document: Document,
  env: Environment,
  folder: string,
): { value: unknown; problems: Problem[]; paths: PathSegment[][] } {
  const problems: Problem[] = [];
  const paths: PathSegment[][] = [];
  const value = mapTexts(document.value, (text, path) => {
    const { pieces, faults } = expand(text, env, folder);
    for (const fault of faults) {
      problems.push(document.problemAt(path, fault));
      paths.push(path);
    }
    return pieces.join("");
  });
  return { value, problems, paths };
}

/** A copy with each text changed. Keys stay as they are. */
export function mapTexts(
  value: unknown,
  change: (text: string, path: PathSegment[]) => unknown,
  path: PathSegment[] = [],
): unknown {
  if (Array.isArray(value)) return value.map((item, index) => mapTexts(item, change, [...path, index]));
  if (isJsonObject(value)) {
    return Object.fromEntries(
      Object.entries(value).map(([key, item]) => [key, mapTexts(item, change, [...path, key])]),
    );
  }
  return typeof value === "string" ? change(value, path) : value;
}

/** In one pass, so that what is filled in is never expanded itself. Without `env`, only parameters mean anything. */
export function expand(
  text: string,
  env: Environment | undefined,
  folder: string,
  params: ReadonlyMap<string, unknown> = new Map(),
): { pieces: Piece[]; faults: string[] } {
  const pieces: Piece[] = [];
  const faults: string[] = [];
  let end = 0;
  for (const { 0: match, 1: reference, 2: brace, index } of text.matchAll(REFERENCE)) {
    pieces.push(text.slice(end, index));
    end = index + match.length;
    try {
      const [, name = "", fallback] = VARIABLE.exec(reference ?? "") ?? [];
      if (params.has(name) && fallback !== undefined)
        throw new Error(`${name} is a parameter, so its default belongs under params`);
      if (params.has(name) && brace === "}") pieces.push({ param: name });
      else if (env === undefined) pieces.push(match);
      else pieces.push(reference === undefined ? "${" : lookUp(reference, brace === "}", env, folder));
    } catch (error) {
      faults.push(`${(error as Error).message}.`);
      pieces.push(match);
    }
  }
  return { pieces: [...pieces, text.slice(end)], faults };
}

function lookUp(reference: string, closed: boolean, env: Environment, folder: string): string {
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

function readSecret(path: string, folder: string): string {
  try {
    return readFileSync(resolve(folder, path), "utf8").replace(/^\uFEFF|[\r\n]+$/g, "");
  } catch (error) {
    throw fileError("read", path, error);
  }
}
