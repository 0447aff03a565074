import { createHash } from "node:crypto";
import { readFile, realpath } from "node:fs/promises";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { causeOf } from "../../catalog/read-bytes.js";
import { didYouMean } from "../../errors/suggest.js";
import { messageOf, WeirError } from "../../errors/weir-error.js";
import type { TransformFunction } from "./options.js";

export interface LoadedFunction {
  readonly transform: TransformFunction;
  /** The absolute path of its module. */
  readonly file: string;
}

/** Runs the module that `FILE#EXPORT` names. Throws a WeirError. */
export async function loadFunction(reference: string, folder: string): Promise<LoadedFunction> {
  const [written = "", name = "default"] = reference.split("#");
  const refusal = (why: string) => new WeirError("invalid_config", `${written} ${why}`);
  const file = resolve(folder, written);
  const [source, real] = await Promise.all([readFile(file), realpath(file)]).catch((error: unknown) => {
    throw refusal(`cannot be read: ${causeOf(error)}.`);
  });
  // Node runs a module once for each URL, and a CommonJS one once for each file. A reload must see an edit.
  const url = `${pathToFileURL(real).href}?${createHash("sha256").update(source).digest("hex").slice(0, 16)}`;
  delete createRequire(real).cache[real];
  const exported: Record<string, unknown> = await import(url).catch((error: unknown) => {
    throw refusal(`does not load: ${messageOf(error)}`);
  });

  // Node does not find every name that a CommonJS module exports.
  const offered = new Map(Object.entries({ ...Object(exported.default), ...exported }));
  const transform = offered.get(name);
  if (typeof transform === "function") return { transform: transform as TransformFunction, file };
  if (transform !== undefined && name !== "default") throw refusal(`exports ${name}, but not as a function.`);
  const names = [...offered].flatMap(([key, value]) => (typeof value === "function" ? key : []));
  const known = names.length > 0 ? ` It exports: ${names.join(", ")}.` : "";
  const wanted = name === "default" ? "as its default" : `named "${name}"`;
  throw refusal(`exports no function ${wanted}.${didYouMean(name, names) || known}`);
}
