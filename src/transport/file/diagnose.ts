import { access, constants, stat } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { diagnoseInputs } from "../storage/diagnose.js";
import { PartNames } from "../storage/names.js";
import type { Diagnosis, Endpoint } from "../transport.js";
import { Disk } from "./disk.js";
import { fileError } from "./file-error.js";
import { isGlob } from "./glob.js";
import type { FileSourceOptions } from "./options.js";
import { canBeAppendedTo } from "./sides.js";

export function diagnoseSource(endpoint: Endpoint<FileSourceOptions>, folder: string): Promise<Diagnosis[]> {
  const { target, options } = endpoint;
  const check = (name: string) => accessFile(resolve(folder, name), constants.R_OK);
  if (!options.incremental && !isGlob(target, folder)) return diagnose("read", target, () => check(target));
  return diagnoseInputs(new Disk(folder), endpoint, ({ name }) =>
    check(name).catch((error: unknown) => Promise.reject(fileError("read", name, error))),
  );
}

export function diagnoseSink({ target }: Endpoint, folder: string): Promise<Diagnosis[]> {
  const path = resolve(folder, canBeAppendedTo(target) ? target : new PartNames(target).next());
  return diagnose("write", target, () => accessFile(path, constants.W_OK).catch(orAbove(path)));
}

/** What is missing will be made, in the nearest folder that is there. */
const orAbove =
  (path: string) =>
  (error: NodeJS.ErrnoException): Promise<void> =>
    error.code === "ENOENT" && dirname(path) !== path
      ? access(dirname(path), constants.W_OK).catch(orAbove(dirname(path)))
      : Promise.reject(error);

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
