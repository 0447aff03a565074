import type { Message } from "../ports.js";
import { credentialsOf } from "./address.js";
import { belongsToRequest, HEADER_NAME } from "./header-names.js";
import { percentEncoded } from "./percent.js";

const WEIRS_OWN = /^(idempotency-key|weir-key|weir-timestamp|weir-tombstone)$/;
/** What HTTP carries unchanged: printable ASCII, with no space at either end. */
const PLAIN = /^([\x21-\x7e]([\x20-\x7e]*[\x21-\x7e])?)?$/;

function textOf(bytes: Buffer | null): string {
  if (bytes === null) return "";
  const text = bytes.toString("latin1");
  return PLAIN.test(text) ? text : percentEncoded(bytes);
}

/** A producer must not be able to steer or sign Weir's request by naming a header. */
function nameOf(name: string): string {
  const lower = name.toLowerCase();
  const harmless = HEADER_NAME.test(name) && !belongsToRequest(lower) && !WEIRS_OWN.test(lower);
  return harmless ? lower : `weir-header-${percentEncoded(Buffer.from(lower)).toLowerCase()}`;
}

export const basicAuthorization = (credentials: string): string =>
  `Basic ${Buffer.from(credentials).toString("base64")}`;

/** What every request to an address carries, by lower-case name. */
export function fixedHeaders(url: URL, given: Readonly<Record<string, string>>): Map<string, string> {
  const headers = new Map([["user-agent", "weir"]]);
  const credentials = credentialsOf(url);
  if (credentials) headers.set("authorization", basicAuthorization(credentials));
  for (const [name, value] of Object.entries(given)) headers.set(name.toLowerCase(), value);
  return headers;
}

/** The headers of a message's request, as names and values in turn. `fixed` has lower-case names, and wins. */
export function requestHeaders(message: Message, id: string, fixed: ReadonlyMap<string, string>): string[] {
  const { value, key, timestamp, properties } = message;
  const own = new Map([["content-type", "application/json"]]);
  const carried: string[] = [];
  for (const [given, bytes] of message.headers) {
    const name = nameOf(given);
    if (name === "content-type") own.set(name, textOf(bytes));
    else if (!fixed.has(name)) carried.push(name, textOf(bytes));
  }
  const type = properties?.content_type;
  if (typeof type === "string") own.set("content-type", textOf(Buffer.from(type)));
  own.set("content-length", String(value?.length ?? 0));
  own.set("idempotency-key", id);
  if (key !== null) own.set("weir-key", percentEncoded(key));
  if (timestamp !== null) own.set("weir-timestamp", String(timestamp));
  if (value === null) own.set("weir-tombstone", "true");
  return [...new Map([...own, ...fixed])].flat().concat(carried);
}
