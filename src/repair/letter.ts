// Reads the stored forms that src/route/dead-letter.ts writes.

import { isUtf8 } from "node:buffer";
import { z } from "zod";
import { decodeJson } from "../codec/json.js";
import type { Message } from "../transport/ports.js";
import { fieldAt } from "../value/json-object.js";
import { DEFAULT_LIMITS } from "../value/limits.js";
import { type Header, headerText } from "../value/message-context.js";
import type { ContractRef } from "../value/outcome.js";
import { restoreProperties } from "./amqp-properties.js";
import { type LetterView, letterView } from "./results.js";

const FORMAT_VERSION = 1;
const HEADER_PREFIX = "weir-dlq-";
const TRACE_PARENT = /^[\da-f]{2}-([\da-f]{32})-[\da-f]{16}-[\da-f]{2}/;
const OPEN_BRACE = 0x7b;
const OPENING = `{"weir":${FORMAT_VERSION},`;
/** A view is of bounded depth, but a route may allow more than the default. */
const VIEW_LIMITS = { ...DEFAULT_LIMITS, maxBytes: Number.POSITIVE_INFINITY, maxDepth: 1001 };

const name = z.string().max(1000);
const encoding = z.enum(["utf8", "base64"]);
const violation = letterView.shape.errors.element.omit({ segments: true });
export type StoredViolation = z.infer<typeof violation>;

const facts = z.object({
  id: name.min(1),
  route: name,
  params: letterView.shape.params,
  contract: z.object({ name: name.nullable(), version: name.nullable() }),
  reason: name,
  stage: name.optional(),
  errors: z.array(violation),
  source: letterView.shape.source,
});

const envelope = facts.extend({
  timestamp: z.string(),
  trace_id: name.nullable(),
  key: z.string().nullable(),
  key_encoding: encoding,
  headers: z.array(z.object({ name: z.string(), value: z.string().nullable(), encoding })),
  properties: z.record(z.string(), z.unknown()),
  original_payload: z.string().nullable(),
  encoding,
  truncated: z.boolean().optional(),
});

/** A dead letter as it was read back, in either form. */
export interface Letter {
  readonly id: string;
  readonly route: string;
  readonly params?: LetterView["params"];
  readonly contract: ContractRef;
  readonly reason: string;
  /** Set by a route with transforms or an output contract. */
  readonly stage?: string | undefined;
  readonly errors: readonly StoredViolation[];
  readonly source: LetterView["source"];
  /** When it was rejected. */
  readonly time: number | null;
  readonly traceId: string | null;
  readonly truncated: boolean;
  /** The value of a message that is not plain JSON, as it was redacted when it was rejected. */
  readonly view: unknown;
  /** The message as its source gave it. */
  original(): Message;
}

export type NoLetter = "foreign" | "later_format" | "damaged";

/** `copied` are the AMQP properties that the route's source copies into headers. */
export function readLetter(carrier: Message, copied: readonly string[] = []): Letter | NoLetter {
  const format = headerText(carrier.headers, `${HEADER_PREFIX}format`);
  const [, form, version] = /^(envelope|headers)\/(\d+)$/.exec(format ?? "") ?? [];
  if (Number(version) > FORMAT_VERSION) return "later_format";
  const letter = form === "headers" ? fromHeaders(carrier, copied) : fromEnvelope(carrier.value);
  const wasOne = letter === "foreign" && (form !== undefined || carrier.value?.includes(OPENING));
  return wasOne ? "damaged" : letter;
}

function fromEnvelope(bytes: Buffer | null): Letter | NoLetter {
  // Read as UTF-8, a file that was saved in another encoding would give payloads that were never sent.
  if (!bytes?.includes(OPEN_BRACE) || !isUtf8(bytes)) return "foreign";
  const value = parsed(bytes.toString());
  const version = fieldAt(value, ["weir"]);
  if (version !== FORMAT_VERSION)
    return typeof version === "number" && version > 1 ? "later_format" : "foreign";
  const stored = envelope.safeParse(value).data;
  if (stored === undefined) return "damaged";
  const { id, route, params, contract, reason, stage, errors, source } = stored;
  // JSON.parse has rounded the view's long numbers.
  const hasView = fieldAt(value, ["view"]) !== undefined;
  return {
    id,
    route,
    params,
    contract,
    reason,
    stage,
    errors,
    source,
    time: millisecondsOf(stored.timestamp),
    traceId: stored.trace_id,
    truncated: stored.truncated ?? false,
    view: hasView ? fieldAt(decodeJson(bytes, VIEW_LIMITS), ["view"]) : undefined,
    original() {
      // A CSV row's cells describe the file, and the payload is the message.
      const { csv: _cells, ...properties } = stored.properties;
      return {
        value: bytesOf(stored.original_payload, stored.encoding),
        key: bytesOf(stored.key, stored.key_encoding),
        headers: stored.headers.map((each): Header => [each.name, bytesOf(each.value, each.encoding)]),
        timestamp: millisecondsOf(source.timestamp),
        properties,
      };
    },
  };
}

function fromHeaders(carrier: Message, copied: readonly string[]): Letter | NoLetter {
  const text = (suffix: string) => headerText(carrier.headers, HEADER_PREFIX + suffix);
  const params = text("params");
  const stored = facts.safeParse({
    id: text("id"),
    route: text("route"),
    // Were they damaged and taken for absent, a replay could use other values.
    params: params === undefined ? undefined : (parsed(params) ?? null),
    contract: { name: text("contract") || null, version: text("version") || null },
    reason: text("reason"),
    stage: text("stage"),
    errors: parsed(text("errors") ?? ""),
    source: parsed(text("source") ?? ""),
  }).data;
  const kept = envelope.shape.properties.safeParse(parsed(text("properties") ?? "")).data;
  if (stored === undefined) return "foreign";
  return {
    ...stored,
    time: carrier.timestamp,
    traceId: TRACE_PARENT.exec(headerText(carrier.headers, "traceparent") ?? "")?.[1] ?? null,
    truncated: false,
    view: undefined,
    original() {
      const { value, key, properties } = carrier;
      const headers = carrier.headers.filter(([each]) => !each.startsWith(HEADER_PREFIX));
      const message = { value, key, headers, timestamp: millisecondsOf(stored.source.timestamp), properties };
      return properties === undefined
        ? { ...message, properties: kept }
        : restoreProperties(message, stored.source.address, copied);
    },
  };
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

const bytesOf = (text: string | null, as: BufferEncoding): Buffer | null =>
  text === null ? null : Buffer.from(text, as);

/** A time that no calendar holds is stored as its digits. */
function millisecondsOf(text: string | undefined): number | null {
  const time = /^-?\d+$/.test(text ?? "") ? Number(text) : Date.parse(text ?? "");
  return Number.isNaN(time) ? null : time;
}

export const timeText = (time: number | null): string | null =>
  time === null ? null : new Date(time).toJSON();
