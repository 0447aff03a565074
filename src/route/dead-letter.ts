// The stored forms of a dead letter. Every later release must open them, so a change needs a new `weir`.

import { isUtf8 } from "node:buffer";
import { encodeJson } from "../codec/json.js";
import type { Message, Origin, SourceMessage } from "../transport/ports.js";
import { type Header, headerText } from "../value/message-context.js";
import type { ContractRef, DeadLetterReason } from "../value/outcome.js";
import { type Finding, toViolation } from "../value/violation.js";

const FORMAT_VERSION = 1;
const HEADER_PREFIX = "weir-dlq-";
/** Brokers and servers allow little room for headers. */
const MAX_ERRORS_HEADER_BYTES = 4096;
const MAX_TRUNCATED_KEY_BYTES = 1024;
/** A view is for people, and must not be what makes a dead letter too large. */
const TRACE_PARENT = /^[\da-f]{2}-([\da-f]{32})-[\da-f]{16}-[\da-f]{2}/;
const JSON_PROPERTIES = { content_type: "application/json" };

export interface DeadLetter {
  readonly id: string;
  readonly route: string;
  readonly contract: ContractRef;
  readonly reason: DeadLetterReason;
  readonly findings: readonly Finding[];
  /** The redacted value of a message that is not plain JSON. */
  readonly view?: unknown;
  readonly origin: Origin;
  readonly original: SourceMessage;
  readonly time: number;
}

export type DeadLetterFormat = "envelope" | "headers";
export type DeadLetterForm = DeadLetterFormat | "truncated";

export function encodeDeadLetter(letter: DeadLetter, form: DeadLetterForm): Message {
  return form === "headers" ? withHeaders(letter) : inEnvelope(letter, form === "truncated");
}

function inEnvelope(letter: DeadLetter, truncated: boolean): Message {
  const { id, contract, route, reason, original, view, time } = letter;
  const key = truncated && (original.key?.length ?? 0) > MAX_TRUNCATED_KEY_BYTES ? null : original.key;
  const [keyText, keyEncoding] = textOf(key);
  const [payload, encoding] = textOf(truncated ? null : original.value);
  const envelope = {
    weir: FORMAT_VERSION,
    id,
    contract,
    route,
    reason,
    errors: truncated ? errorsThatFit(letter) : letter.findings.map(toViolation),
    source: sourceOf(letter),
    timestamp: timeOf(time),
    trace_id: TRACE_PARENT.exec(headerText(original.headers, "traceparent") ?? "")?.[1] ?? null,
    key: keyText,
    key_encoding: keyEncoding,
    headers: truncated ? [] : original.headers.map(headerEntry),
    properties: truncated ? {} : (original.properties ?? {}),
    original_payload: payload,
    encoding,
    ...(truncated && { truncated }),
    ...(!truncated && view !== undefined && { view }),
  };
  return {
    value: encodeJson(envelope),
    key,
    headers: headersOf({ format: `envelope/${FORMAT_VERSION}`, id, reason, route }),
    timestamp: time,
    properties: JSON_PROPERTIES,
  };
}

function withHeaders(letter: DeadLetter): Message {
  const { id, contract, route, reason, original, time } = letter;
  const added = headersOf({
    format: `headers/${FORMAT_VERSION}`,
    id,
    reason,
    route,
    contract: contract.name ?? "",
    version: contract.version ?? "",
    source: asciiJson(sourceOf(letter)),
    errors: asciiJson(errorsThatFit(letter)),
  });
  // A replayed message that fails again would otherwise carry two sets.
  const kept = original.headers.filter(([name]) => !name.startsWith(HEADER_PREFIX));
  const { value, key, properties } = original;
  // With its own timestamp, an old message's dead letter would be the first that retention deletes.
  return { value, key, headers: [...kept, ...added], timestamp: time, properties };
}

function sourceOf({ origin, original }: DeadLetter): object {
  const timestamp = original.timestamp === null ? undefined : timeOf(original.timestamp);
  return { address: origin.address, partition: origin.partition, ...original.position, timestamp };
}

/** As many as a header has room for, and then a last one that counts the rest. */
function errorsThatFit({ findings }: DeadLetter): object[] {
  let room = MAX_ERRORS_HEADER_BYTES;
  const errors = findings.map(toViolation);
  const firstLeftOut = errors.findIndex((error) => {
    room -= asciiJson(error).length;
    return room < 0;
  });
  if (firstLeftOut < 0) return errors;
  const more = {
    path: "$",
    expected: `at most ${MAX_ERRORS_HEADER_BYTES} bytes of violations`,
    actual: `${errors.length} violations`,
    code: "too_many_errors",
    severity: "error",
    message: `${errors.length - firstLeftOut} more violations did not fit in this dead letter`,
  };
  return [...errors.slice(0, firstLeftOut), more];
}

function headersOf(values: Readonly<Record<string, string>>): Header[] {
  return Object.entries(values).map(([name, value]) => [HEADER_PREFIX + name, Buffer.from(value)]);
}

function headerEntry([name, bytes]: Header): object {
  const [value, encoding] = textOf(bytes);
  return { name, value, encoding };
}

function textOf(bytes: Buffer | null): [text: string | null, encoding: "utf8" | "base64"] {
  if (bytes === null) return [null, "utf8"];
  return isUtf8(bytes) ? [bytes.toString(), "utf8"] : [bytes.toString("base64"), "base64"];
}

/** A producer can send a timestamp that no calendar holds. It is kept as its digits. */
function timeOf(milliseconds: number): string {
  return new Date(milliseconds).toJSON() ?? String(BigInt(milliseconds));
}

/** HTTP headers carry nothing else safely. */
function asciiJson(value: unknown): string {
  return JSON.stringify(value).replace(
    /[^ -~]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
