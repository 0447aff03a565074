import type { Options } from "amqplib";
import { isJsonObject } from "../../value/json-value.js";
import type { Message } from "../ports.js";
import { fromBytes } from "./header-values.js";
import { AMQPLIB_NAMES, headerFor, KEY_HEADER, TEXT_PROPERTIES, TOMBSTONE_HEADER } from "./properties.js";

/** A name's length, a type and a value's length. */
const BYTES_PER_FIELD = 6;
const NO_BYTES = Buffer.alloc(0);

export interface Outgoing {
  readonly content: Buffer;
  readonly options: Options.Publish;
  /** Roughly what the headers and properties take on the wire. */
  readonly headerBytes: number;
}

export interface Publishing {
  readonly deadLetter: boolean;
  /** Who Weir is signed in as, if it knows. */
  readonly user: string | undefined;
}

/** Whether a property would do harm as one, and so travels as a header. */
function mustMove(name: string, value: string, { deadLetter, user }: Publishing): boolean {
  // The broker refuses any user_id but the publisher's own, and would let a dead letter expire.
  if (name === "user_id") return deadLetter || value !== user;
  return name === "expiration" && deadLetter;
}

export function toOutgoing(message: Message, publishing: Publishing): Outgoing {
  const { value, key, timestamp, properties = {} } = message;
  const types = isJsonObject(properties.header_types) ? properties.header_types : {};
  const headers: Record<string, unknown> = Object.create(null);
  const options: Options.Publish = { mandatory: true, persistent: true, headers };
  let headerBytes = 0;
  const setHeader = (name: string, field: unknown, bytes: number): void => {
    headers[name] = field;
    headerBytes += BYTES_PER_FIELD + Buffer.byteLength(name) + bytes;
  };

  let repeated: Map<string, unknown[]> | undefined;
  for (const [given, bytes] of message.headers) {
    // The broker would route copies to wherever these two say.
    const name = given === "CC" || given === "BCC" ? headerFor(given) : given;
    let field = fromBytes(bytes, types[given]);
    if (name in headers) {
      repeated ??= new Map();
      const all = repeated.get(name) ?? [headers[name]];
      all.push(field);
      repeated.set(name, all);
      field = all;
    }
    setHeader(name, field, bytes?.length ?? 0);
  }
  if (key !== null) setHeader(KEY_HEADER, fromBytes(key), key.length);
  if (value === null) setHeader(TOMBSTONE_HEADER, true, 1);

  for (const name of TEXT_PROPERTIES) {
    const text = properties[name];
    if (typeof text !== "string") continue;
    if (mustMove(name, text, publishing)) setHeader(headerFor(name), text, Buffer.byteLength(text));
    else {
      options[AMQPLIB_NAMES[name]] = text;
      headerBytes += 1 + Buffer.byteLength(text);
    }
  }
  // Where a dead letter came from is needed to send it there again, and publishing it overwrites that.
  for (const name of publishing.deadLetter ? ["exchange", "routing_key"] : []) {
    const text = properties[name];
    if (typeof text === "string") setHeader(headerFor(name), text, Buffer.byteLength(text));
  }
  if (typeof properties.priority === "number") options.priority = properties.priority;
  if (typeof properties.timestamp === "number") options.timestamp = properties.timestamp;
  else if (timestamp !== null && timestamp >= 0) options.timestamp = Math.floor(timestamp / 1000);

  return { content: value ?? NO_BYTES, options, headerBytes };
}
