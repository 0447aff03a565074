import { type Agent, type IncomingHttpHeaders, type IncomingMessage, request as send } from "node:http";
import { messageOf, WeirError } from "../../../errors/weir-error.js";
import { unreachable } from "../reach.js";
import type { Request } from "./request.js";
import { tooLarge, unpacked } from "./unpack.js";

export interface Answer {
  /** Where it came from, after any redirects. It may hold credentials. */
  readonly url: URL;
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  /** Unpacked. Empty unless the status is 2xx. */
  readonly body: Buffer;
  /** Its length or its chunks showed that it came whole. */
  readonly isFramed: boolean;
  /** When the request was sent, by the server's clock if that differs from ours. */
  readonly askedAt: number;
}

interface Exchange extends Request {
  readonly headers: Readonly<Record<string, string>>;
  readonly agent: Agent;
  readonly timeout: number;
  readonly maxBytes: number;
  readonly signal: AbortSignal;
}

/** The server had closed a connection that was kept alive, which is no failure of this request. */
export class StaleConnection extends WeirError {}

/** One request, which follows no redirect. Throws a WeirError if no whole answer comes. */
export async function exchange({
  url,
  method,
  body,
  headers,
  agent,
  timeout,
  maxBytes,
  signal,
}: Exchange): Promise<Answer> {
  const sentAt = Date.now();
  const outgoing = send(url, { method, headers, agent, signal });
  let response: IncomingMessage | undefined;
  let isLate = false;
  const timer = setTimeout(() => {
    isLate = true;
    outgoing.destroy(new Error("it is late"));
  }, timeout);
  try {
    response = await new Promise<IncomingMessage>((resolve, reject) => {
      outgoing.on("response", resolve).on("error", reject).end(body);
    });
    const { statusCode: status = 0, headers: given } = response;
    const askedAt = byServerClock(sentAt, given);
    const isFramed =
      given["content-length"] !== undefined || /chunked/i.test(given["transfer-encoding"] ?? "");
    const bytes = status < 300 ? await bodyOf(response, maxBytes) : Buffer.alloc(0);
    if (isLate) throw new Error("it is late");
    return {
      url,
      status,
      headers: given,
      isFramed,
      askedAt,
      body: await unpacked(bytes, given["content-encoding"], maxBytes),
    };
  } catch (error) {
    if (error instanceof WeirError) throw error;
    if (isLate) throw new WeirError("unavailable", `no whole answer came within ${timeout} ms`);
    if (response) throw new WeirError("unavailable", "the connection was cut during the answer");
    const isReset = ["ECONNRESET", "EPIPE"].includes((error as NodeJS.ErrnoException).code ?? "");
    if (isReset && outgoing.reusedSocket) throw new StaleConnection("unavailable", "the connection was cut");
    throw unreachable(url.host, messageOf(error).replace(/\s+/g, " ").trim());
  } finally {
    clearTimeout(timer);
    if (!response?.readableEnded) outgoing.destroy();
  }
}

async function bodyOf(response: IncomingMessage, maxBytes: number): Promise<Buffer> {
  if (Number(response.headers["content-length"]) > maxBytes) throw tooLarge(maxBytes);
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > maxBytes) throw tooLarge(maxBytes);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks, size);
}

/** `Date` has only whole seconds, so our own clock is the better one while the two agree. */
function byServerClock(sentAt: number, { date }: IncomingHttpHeaders): number {
  const [theirs, now] = [Date.parse(date ?? ""), Date.now()];
  const agree = Number.isNaN(theirs) || (theirs <= now && sentAt < theirs + 1000);
  return agree ? sentAt : theirs - (now - sentAt);
}
