// A version that `weir store pull` wrote as a folder of its own, since it has several files or another dialect.

import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { z } from "zod";
import type { CompileOptions } from "../contract/compile-contract.js";
import type { CompiledContract } from "../contract/compiled-contract.js";
import { contractFile } from "../contract/format/contract-file.js";
import { refusal } from "../contract/refusal.js";
import { checkShape } from "../document/check-shape.js";
import { parseDocument } from "../document/document.js";
import { BUNDLE_LIMITS, type BundledVersion } from "../store/bundle.js";
import type { Files } from "./files.js";
import { MANIFEST, PASSED_OVER } from "./list-folder.js";
import { causeOf } from "./read-bytes.js";
import { isBundlePath, isWebAddress, loadVersion } from "./sandbox.js";

const manifestFile = z.strictObject({
  weir: z.literal(1, "must be 1, the only format that this release reads"),
  name: z.string(),
  version: z.string(),
  status: contractFile.shape.status,
  sunset: contractFile.shape.sunset,
  entry: z.string(),
  pointer: z.string().optional(),
  files: z
    .array(z.string().refine(isBundlePath, "must be a path inside this folder"))
    .max(BUNDLE_LIMITS.files),
});

export interface Pulled {
  readonly contract: CompiledContract;
  readonly version: BundledVersion;
  readonly files: readonly string[];
}

/** A name as one step of a path, which no system takes for anything else and no listing passes over. */
export function asStep(name: string): string {
  const encoded = (sign: string): string => Buffer.from(sign).toString("hex").replace(/../g, "%$&");
  const step = name.replace(/^\.|\.$|[^\p{L}\p{N}_.-]/gu, encoded);
  return step === MANIFEST || PASSED_OVER.test(step) ? step.replace(/^./, encoded) : step;
}

/** Where a bundle's file lies, from the manifest's folder. */
export const placeOf = (path: string): string =>
  isWebAddress(path) ? join("web", ...path.split(/\/+/).filter(Boolean).map(asStep)) : join("files", path);

export function manifestOf({ name, version, status, sunset, bundle }: BundledVersion): string {
  const { entry, pointer, files } = bundle;
  const manifest = {
    weir: 1,
    name,
    version,
    status,
    sunset,
    entry,
    pointer,
    files: files.map(({ path }) => path),
  };
  return `${JSON.stringify(manifest, null, 2)}\n`;
}

/** Throws a LoadError. */
export async function loadPulled(manifest: string, files: Files, options: CompileOptions): Promise<Pulled> {
  const shown = (file: string): string => files.nameOf(pathToFileURL(file));
  const read = (file: string): Promise<Buffer> =>
    files.read(pathToFileURL(file)).catch((error) => {
      throw refusal({ file: shown(file), message: `cannot be read: ${causeOf(error)}.` });
    });
  const document = parseDocument(await read(manifest), shown(manifest), "invalid_contract");
  const checked = checkShape(manifestFile, document.value, document);
  if (!checked.ok) throw refusal(checked.problems);

  const { name, version: number, status, sunset, entry, pointer, files: paths } = checked.value;
  const onDisk = (path: string): string => join(dirname(manifest), placeOf(path));
  const texts = [];
  for (const path of paths) texts.push({ path, text: String(await read(onDisk(path))) });
  const version = { name, version: number, status, sunset, bundle: { entry, pointer, files: texts } };
  const contract = await loadVersion(version, { ...options, nameOf: (path) => shown(onDisk(path)) });
  return { contract, version, files: [manifest, ...paths.map(onDisk)] };
}
