// AMQP's header values have types, and a message's are bytes. What is neither text nor null travels as bytes
// or as JSON, with its kind in the property `header_types`, so that it reaches RabbitMQ again as it came.

import { isUtf8 } from "node:buffer";
import { isJsonObject } from "../../value/json-value.js";

export type HeaderType = "bytes" | "json";

export function headerTypeOf(value: unknown): HeaderType | undefined {
  if (typeof value === "string" || value === null) return undefined;
  return Buffer.isBuffer(value) ? "bytes" : "json";
}

export function toBytes(value: unknown): Buffer | null {
  if (value === null || Buffer.isBuffer(value)) return value;
  return Buffer.from(typeof value === "string" ? value : JSON.stringify(value, tagged));
}

export function fromBytes(bytes: Buffer | null, type?: unknown): unknown {
  if (bytes === null || type === "bytes" || !isUtf8(bytes)) return bytes;
  if (type !== "json") return bytes.toString();
  try {
    return JSON.parse(bytes.toString(), untagged);
  } catch {
    return bytes.toString();
  }
}

/** Marks what JSON cannot hold, in the way that amqplib marks timestamps and decimals. */
function tagged(this: Record<string, unknown>, key: string, value: unknown): unknown {
  const original = this[key];
  if (Buffer.isBuffer(original)) return { "!": "base64", value: original.toString("base64") };
  return typeof value === "number" && !Number.isFinite(value) ? { "!": "number", value: `${value}` } : value;
}

function untagged(_key: string, value: unknown): unknown {
  if (!isJsonObject(value) || typeof value.value !== "string") return value;
  if (value["!"] === "base64") return Buffer.from(value.value, "base64");
  return value["!"] === "number" ? Number(value.value) : value;
}
