import { stat } from "node:fs/promises";
import { pathToFileURL } from "node:url";
import { decodeJson, encodeJson, Undecodable } from "../codec/json.js";
import { messageOf, WeirError } from "../errors/weir-error.js";
import { fileError } from "../transport/file/file-error.js";
import type { Message } from "../transport/ports.js";
import type { Limits } from "../value/limits.js";
import type { ContractRef } from "../value/outcome.js";
import type { Letter, StoredViolation } from "./letter.js";

/** A zero byte and a schema's id. */
const FRAME_BYTES = 5;

export interface PatchContext {
  readonly id: string;
  readonly reason: string;
  readonly errors: readonly StoredViolation[];
  readonly contract: ContractRef;
  readonly key: string | null;
  readonly headers: Readonly<Record<string, string | null>>;
  readonly bytes: Buffer;
}

/**
 * `value` is undefined if the bytes are not JSON. It gives a new value, or bytes, or nothing after changing
 * `value` in place; or a promise of one of these.
 */
export type Patch = (value: unknown, context: PatchContext) => unknown;

export async function loadPatch(path: string): Promise<Patch> {
  await stat(path).catch((error: unknown) => {
    throw fileError("read", path, error);
  });
  const exported: { default?: unknown } = await import(pathToFileURL(path).href).catch((error: unknown) => {
    throw new WeirError("invalid_config", `${path} does not load: ${messageOf(error)}`);
  });
  if (typeof exported.default === "function") return exported.default as Patch;
  throw new WeirError("invalid_config", `${path} must export a function as its default.`);
}

/** The same `bytes` if the patch has changed nothing. */
export async function applyPatch(
  patch: Patch,
  { id, reason, errors, contract }: Letter,
  { key, headers }: Message,
  bytes: Buffer,
  limits: Limits,
): Promise<Buffer> {
  const frame = bytes.subarray(0, bytes[0] === 0 ? FRAME_BYTES : 0);
  const decoded = decodeJson(bytes.subarray(frame.length), limits);
  const value = decoded instanceof Undecodable ? undefined : decoded;
  const before = value === undefined ? undefined : encodeJson(value);
  const given = await patch(value, {
    id,
    reason,
    errors,
    contract,
    key: key?.toString() ?? null,
    headers: Object.fromEntries(headers.map(([name, each]) => [name, each?.toString() ?? null])),
    bytes: Buffer.from(bytes),
  });
  if (given instanceof Uint8Array) return bytes.equals(given) ? bytes : Buffer.from(given);
  const result = given === undefined ? value : given;
  if (result === undefined) return bytes;
  const after = encodeJson(result);
  return before?.equals(after) ? bytes : Buffer.concat(before ? [frame, after] : [after]);
}

/** Its kind and its place only, since its text may quote the message. */
export function describeFault(error: unknown): string {
  if (!(error instanceof Error)) return "a value that is no Error";
  const frames = error.stack?.slice(`${error.name}: ${error.message}`.length) ?? "";
  const [, place] = /^\s+at .*?([^\s/\\(]+:\d+):\d+\)?$/m.exec(frames) ?? [];
  return place === undefined ? error.name : `${error.name} at ${place}`;
}
