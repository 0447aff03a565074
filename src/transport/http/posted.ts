import { createHash, timingSafeEqual } from "node:crypto";
import type { IncomingMessage } from "node:http";
import type { Header } from "../../value/message-context.js";
import type { SourceMessage } from "../ports.js";
import { belongsToRequest } from "./header-names.js";
import { percentDecoded } from "./percent.js";
import { type Reply, refusal, tooLarge } from "./replies.js";

const digest = (text: string): Buffer => createHash("sha256").update(text).digest();

function bears(authorization: string | undefined, token: string): boolean {
  const given = /^Bearer +(.*)$/i.exec(authorization ?? "")?.[1];
  return given !== undefined && timingSafeEqual(digest(given), digest(token));
}

/** Why a request is no message, as far as that shows before its body is read. */
export function objection(
  { method, headers }: IncomingMessage,
  token: string | undefined,
  maxBytes: number,
): Reply | undefined {
  if (method !== "POST") return refusal(405, "messages are sent with POST", { allow: "POST" });
  // Any web page can make a browser post to localhost, and only browsers send this header.
  if (headers.origin !== undefined) return refusal(403, "requests from web pages are refused");
  if (token !== undefined && !bears(headers.authorization, token)) {
    return refusal(401, "the bearer token is missing or wrong", { "www-authenticate": "Bearer" });
  }
  if ((headers["content-encoding"] ?? "identity") !== "identity") {
    return refusal(415, "send the message uncompressed", { "accept-encoding": "identity" });
  }
  return Number(headers["content-length"]) > maxBytes ? tooLarge(maxBytes) : undefined;
}

export function toSourceMessage({ rawHeaders }: IncomingMessage, body: Buffer): SourceMessage {
  const headers: Header[] = [];
  let key: Buffer | null = null;
  let properties: SourceMessage["properties"];
  for (let at = 0; at < rawHeaders.length; at += 2) {
    const name = rawHeaders[at]?.toLowerCase() ?? "";
    const text = rawHeaders[at + 1] ?? "";
    if (name === "weir-key") key = percentDecoded(text);
    else if (name === "content-type") properties = { content_type: text };
    else if (!belongsToRequest(name)) headers.push([name, Buffer.from(text, "latin1")]);
  }
  return { value: body, key, headers, timestamp: Date.now(), properties, position: null };
}
