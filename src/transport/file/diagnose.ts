import { access, constants, stat } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import type { Diagnosis } from "../transport.js";
import { fileError } from "./file-error.js";

export function diagnoseSource(target: string, folder: string): Promise<Diagnosis[]> {
  return diagnose("read", target, () => accessFile(resolve(folder, target), constants.R_OK));
}

export function diagnoseSink(target: string, folder: string): Promise<Diagnosis[]> {
  const path = resolve(folder, target);
  return diagnose("write", target, () =>
    accessFile(path, constants.W_OK).catch((error: NodeJS.ErrnoException) =>
      error.code === "ENOENT" ? access(dirname(path), constants.W_OK) : Promise.reject(error),
    ),
  );
}

async function accessFile(path: string, mode: number): Promise<void> {
  if ((await stat(path)).isDirectory()) throw Object.assign(new Error(path), { code: "EISDIR" });
  await access(path, mode);
}

async function diagnose(
  verb: "read" | "write",
  target: string,
  check: () => Promise<void>,
): Promise<Diagnosis[]> {
  try {
    if (target !== "-") await check();
    return [{ status: "ok", message: `can ${verb} ${target}` }];
  } catch (error) {
    return [{ status: "failed", message: fileError(verb, target, error).message }];
  }
}
