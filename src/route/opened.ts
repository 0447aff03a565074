import type { Payload } from "../codec/envelopes/envelope.js";
import { duplicateKeys, encodeJson } from "../codec/json.js";
import type { CompiledContract } from "../contract/compiled-contract.js";
import type { Checked } from "../enforcer/compile-schema.js";
import type { SourceMessage } from "../transport/ports.js";
import type { Limits } from "../value/limits.js";
import type { Finding } from "../value/violation.js";
import { cannotRewrite } from "./findings.js";
import type { Decoded } from "./value-reader.js";

/** A message as far as it is read before a contract sees it. */
export interface Opened {
  readonly message: SourceMessage;
  readonly bytes: Buffer;
  /** Undefined for plain JSON. */
  readonly decoded: Decoded | undefined;
  /** Undefined without an envelope. */
  readonly payload: Payload | undefined;
  readonly event: unknown;
}

/** JSON may repeat a key. Avro and Protobuf must need no change, unless they go out as JSON. */
export function withWhatBytesShow(
  contract: CompiledContract,
  { bytes, decoded, event }: Opened,
  { value, findings }: Checked,
  limits: Limits,
  becomesJson: boolean,
): readonly Finding[] {
  const format = decoded?.layout?.format ?? "JSON";
  if (format !== "JSON")
    return value === event || becomesJson ? findings : [...findings, cannotRewrite(format)];
  if (!contract.rejectsDuplicateKeys) return findings;
  const repeats = duplicateKeys(bytes.subarray(decoded?.start), limits);
  return repeats.length === 0 ? findings : [...repeats, ...findings];
}

/** The message's bytes with another event, in the same envelope and behind the same frame. */
export function withEvent({ bytes, decoded, payload }: Opened, event: unknown): Buffer {
  const json = encodeJson(payload ? payload.replacedBy(event) : event);
  return decoded ? Buffer.concat([bytes.subarray(0, decoded.start), json]) : json;
}

/** The same without a frame, and as JSON whatever it was written in. */
export function asPlainJson({ bytes, decoded, payload, event: own }: Opened, event: unknown): Buffer {
  if (event === own && !decoded) return bytes;
  if (event === own && decoded?.layout?.format === "JSON") return bytes.subarray(decoded.start);
  return encodeJson(payload ? payload.replacedBy(event) : event);
}
