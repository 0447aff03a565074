import { stat } from "node:fs/promises";
import { pathToFileURL } from "node:url";
import { frameOf } from "../codec/framing.js";
import { decodeJson, encodeJson, Undecodable } from "../codec/json.js";
import { messageOf, WeirError } from "../errors/weir-error.js";
import { describeThrown } from "../route/thrown.js";
import { fileError } from "../transport/file/file-error.js";
import type { Message } from "../transport/ports.js";
import { ExactNumber } from "../value/exact-number.js";
import { isContainer } from "../value/json-object.js";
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

/** What a patch gave cannot have been meant. The text quotes nothing of it. */
class Slip extends Error {}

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
  // A route may take plain JSON too, but the consumers of a framed message could not read it.
  if (value === undefined && frameOf(bytes, headers, "value"))
    throw new Slip("must return a Buffer for a framed message that is not JSON");
  // `(order) => (order.total = 0)` gives 0, and a schema with no `type` would take that for the message.
  if (!isContainer(result) && (value === undefined || isContainer(value)))
    throw new Slip(`returned ${kindOf(result)}, and must return an object, an array, a Buffer or nothing`);
  const after = encodeJson(result);
  refuseWhatJsonLoses(result);
  return before?.equals(after) ? bytes : Buffer.concat([frame, after]);
}

/** JSON would silently make `null` of NaN, and `{}` of a Map or of a promise that was not awaited. */
function refuseWhatJsonLoses(root: unknown): void {
  const values = [root];
  for (const value of values) {
    if (isContainer(value)) for (const member of Object.values(value)) values.push(member);
    else if (!survivesJson(value))
      throw new Slip(`put ${kindOf(value)} into the message, which JSON cannot hold`);
  }
}

function survivesJson(value: unknown): boolean {
  if (typeof value === "number" || value instanceof Date) return Number.isFinite(Number(value));
  if (typeof value !== "object") return typeof value !== "function" && typeof value !== "symbol";
  return value === null || value instanceof ExactNumber || ("toJSON" in value && !Buffer.isBuffer(value));
}

function kindOf(value: unknown): string {
  if (value === null || (typeof value === "number" && !Number.isFinite(value))) return String(value);
  if (value instanceof Date && Number.isNaN(value.getTime())) return "an invalid Date";
  return `a value of type ${typeof value === "object" ? value.constructor.name : typeof value}`;
}

/** An error's text may quote the message, so without `showPii` only its kind and its place are told. */
export function describeFault(error: unknown, showPii = false): string {
  if (error instanceof Slip) return `the patch ${error.message}`;
  return `the patch threw ${showPii ? String(error) : describeThrown(error)}`;
}
