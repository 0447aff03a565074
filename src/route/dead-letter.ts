// The stored forms of a dead letter. Every later release must open them, so a change needs a new `weir`.

import { JsonWriter } from "../codec/json-writer.js";
import type { Message, Origin, SourceMessage } from "../transport/ports.js";
import { type Header, headerText } from "../value/message-context.js";
import type { ContractRef, DeadLetterReason, Stage } from "../value/outcome.js";
import { type Finding, toViolation, type Violation } from "../value/violation.js";
import { TimeWriter, timeOf } from "./time-writer.js";
import { ViolationWriter } from "./violation-writer.js";

const FORMAT_VERSION = 1;
const HEADER_PREFIX = "weir-dlq-";
/** Brokers and servers allow little room for headers. */
const MAX_ERRORS_HEADER_BYTES = 4096;
const MAX_TRUNCATED_KEY_BYTES = 1024;
const TRACE_PARENT = /^[\da-f]{2}-([\da-f]{32})-[\da-f]{16}-[\da-f]{2}/;
const JSON_PROPERTIES = { content_type: "application/json" };
const NO_HEADERS: readonly Header[] = [];
const ID_HEADER = `${HEADER_PREFIX}id`;

/** The envelope's text between its values. */
const BEFORE = {
  id: Buffer.from(`{"weir":${FORMAT_VERSION},"id":`),
  timestamp: Buffer.from(',"timestamp":'),
  traceId: Buffer.from(',"trace_id":'),
  key: Buffer.from(',"key":'),
  keyEncoding: Buffer.from(',"key_encoding":'),
  headers: Buffer.from(',"headers":['),
  headerValue: Buffer.from(',"value":'),
  properties: Buffer.from('],"properties":'),
  payload: Buffer.from(',"original_payload":'),
  encoding: Buffer.from(',"encoding":'),
};
const [UTF8, BASE64] = [Buffer.from('"utf8"'), Buffer.from('"base64"')];

export interface DeadLetter {
  readonly id: string;
  readonly route: string;
  /** Only from a pipeline that has some. */
  readonly params?: Readonly<Record<string, string>> | undefined;
  readonly contract: ContractRef;
  readonly reason: DeadLetterReason;
  /** Only on a route with transforms or an output contract. */
  readonly stage?: Stage | undefined;
  readonly findings: readonly Finding[];
  /** The redacted value of a message that is not plain JSON. */
  readonly view?: unknown;
  readonly origin: Origin;
  readonly original: SourceMessage;
  readonly time: number;
}

export type DeadLetterFormat = "envelope" | "headers";
export type DeadLetterForm = DeadLetterFormat | "truncated";

/** What a run of dead letters has in common, already encoded. */
interface Shared extends Pick<DeadLetter, "route" | "params" | "contract" | "reason" | "stage" | "origin"> {
  readonly afterId: Buffer;
  readonly afterErrors: Buffer;
  readonly headers: readonly [format: Header, reason: Header, route: Header];
}

/** When a producer breaks, every message is a dead letter, so envelopes are written as bytes, piece by piece. */
export class DeadLetterEncoder {
  readonly #writer = new JsonWriter();
  readonly #violations = new ViolationWriter();
  readonly #sourceTimes = new TimeWriter();
  readonly #ownTimes = new TimeWriter();
  readonly #shared = new Map<DeadLetterReason, Shared>();

  encode(letter: DeadLetter, form: DeadLetterForm): Message {
    return form === "headers" ? withHeaders(letter) : this.#inEnvelope(letter, form === "truncated");
  }

  #inEnvelope(letter: DeadLetter, truncated: boolean): Message {
    const { id, original, view, time } = letter;
    const { key: wholeKey, headers } = original;
    const key = truncated && (wholeKey?.length ?? 0) > MAX_TRUNCATED_KEY_BYTES ? null : wholeKey;
    const shared = this.#sharedBy(letter);
    const writer = this.#writer;

    writer.raw(BEFORE.id).value(id).raw(shared.afterId);
    this.#writeErrors(truncated ? errorsThatFit(letter) : letter.findings);
    writer.raw(shared.afterErrors);
    this.#finishSource(original);
    this.#ownTimes.write(writer.raw(BEFORE.timestamp), time);
    writer.raw(BEFORE.traceId).value(traceIdIn(headers));
    this.#writeBytes(BEFORE.key, key, BEFORE.keyEncoding);
    this.#writeHeaders(truncated ? NO_HEADERS : headers);
    writer.raw(BEFORE.properties);
    if (truncated || !original.properties) writer.ascii("{}");
    else writer.value(original.properties);
    this.#writeBytes(BEFORE.payload, truncated ? null : original.value, BEFORE.encoding);
    if (truncated) writer.ascii(',"truncated":true');
    // A view is for people, and must not be what makes a dead letter too large.
    else if (view !== undefined) writer.ascii(',"view":').value(view);

    const [format, reason, route] = shared.headers;
    return {
      value: writer.ascii("}").take(),
      key,
      headers: [format, [ID_HEADER, writer.ascii(id).take()], reason, route],
      timestamp: time,
      properties: JSON_PROPERTIES,
    };
  }

  #sharedBy({ route, params, contract, reason, stage, origin }: DeadLetter): Shared {
    const last = this.#shared.get(reason);
    const sameContract = last?.contract.name === contract.name && last.contract.version === contract.version;
    const sameRun = last?.route === route && last.params === params;
    if (sameContract && sameRun && last.origin === origin && last.stage === stage) return last;
    const names = JSON.stringify({ contract, route, params, reason, stage }).slice(1, -1);
    const source = JSON.stringify({ address: origin.address, partition: origin.partition }).slice(0, -1);
    const shared: Shared = {
      route,
      params,
      contract,
      reason,
      stage,
      origin,
      afterId: Buffer.from(`,${names},"errors":[`),
      afterErrors: Buffer.from(`],"source":${source}`),
      headers: [
        headerOf("format", `envelope/${FORMAT_VERSION}`),
        headerOf("reason", reason),
        headerOf("route", route),
      ],
    };
    this.#shared.set(reason, shared);
    return shared;
  }

  #writeErrors(errors: readonly Violation[]): void {
    for (let index = 0; index < errors.length; index++) {
      if (index > 0) this.#writer.ascii(",");
      this.#violations.write(this.#writer, errors[index] as Violation);
    }
  }

  #finishSource({ position, timestamp }: SourceMessage): void {
    const writer = this.#writer;
    if (position !== null) writer.ascii(",").members(position);
    if (timestamp !== null) this.#sourceTimes.write(writer.raw(BEFORE.timestamp), timestamp);
    writer.ascii("}");
  }

  #writeHeaders(headers: readonly Header[]): void {
    this.#writer.raw(BEFORE.headers);
    for (let index = 0; index < headers.length; index++) {
      const [name, value] = headers[index] as Header;
      this.#writer.ascii(index === 0 ? '{"name":' : ',{"name":').value(name);
      this.#writeBytes(BEFORE.headerValue, value, BEFORE.encoding);
      this.#writer.ascii("}");
    }
  }

  /** As text if they are UTF-8, or else as base64, and then which it was. */
  #writeBytes(before: Buffer, bytes: Buffer | null, beforeEncoding: Buffer): void {
    const writer = this.#writer.raw(before);
    const isBinary = bytes !== null && !writer.text(bytes);
    if (bytes === null) writer.value(null);
    else if (isBinary) writer.ascii('"').ascii(bytes.toString("base64")).ascii('"');
    writer.raw(beforeEncoding).raw(isBinary ? BASE64 : UTF8);
  }
}

export function encodeDeadLetter(letter: DeadLetter, form: DeadLetterForm): Message {
  return new DeadLetterEncoder().encode(letter, form);
}

function traceIdIn(headers: readonly Header[]): string | null {
  const parent = headerText(headers, "traceparent");
  return (parent && TRACE_PARENT.exec(parent)?.[1]) || null;
}

function withHeaders(letter: DeadLetter): Message {
  const { id, contract, route, params, reason, stage, original, time } = letter;
  const added = headersOf({
    format: `headers/${FORMAT_VERSION}`,
    id,
    reason,
    ...(stage && { stage }),
    route,
    ...(params && { params: asciiJson(params) }),
    contract: contract.name ?? "",
    version: contract.version ?? "",
    source: asciiJson(sourceOf(letter)),
    errors: asciiJson(errorsThatFit(letter)),
    // Only RabbitMQ itself carries these, and a contract or an exchange may go by the routing key.
    ...(letter.origin.address.startsWith("rabbitmq") && { properties: asciiJson(original.properties ?? {}) }),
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
function errorsThatFit({ findings }: DeadLetter): Violation[] {
  let room = MAX_ERRORS_HEADER_BYTES;
  const errors = findings.map(toViolation);
  const firstLeftOut = errors.findIndex((error) => {
    room -= asciiJson(error).length;
    return room < 0;
  });
  if (firstLeftOut < 0) return errors;
  const more: Violation = {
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
  return Object.entries(values).map(([name, value]) => headerOf(name, value));
}

const headerOf = (name: string, value: string): Header => [HEADER_PREFIX + name, Buffer.from(value)];

/** HTTP headers carry nothing else safely. */
function asciiJson(value: unknown): string {
  return JSON.stringify(value).replace(
    /[^ -~]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
