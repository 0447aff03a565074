import { readFile } from "node:fs/promises";
import { resolve } from "node:path";
import { WeirError } from "../../../errors/weir-error.js";

/** Gives the file's text without the white space around it. `option` is the key that named the file. */
export async function readSecretFile(option: string, path: string, folder: string): Promise<string> {
  const text = await readFile(resolve(folder, path), "utf8").catch((cause: NodeJS.ErrnoException) => {
    throw new WeirError("invalid_config", `cannot read the ${option} ${path}: ${cause.code}`, { cause });
  });
  // A program that rewrites the file in place leaves it empty for a moment.
  if (text.trim() === "") throw new WeirError("unavailable", `the ${option} ${path} is empty`);
  return text.trim();
}
