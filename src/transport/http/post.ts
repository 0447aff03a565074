import { type Agent, request } from "node:http";
import { messageOf } from "../../errors/weir-error.js";

export type Answer =
  | { readonly status: number; readonly retryAfter: string | undefined }
  | {
      readonly failure: string;
      /** `unsent`: no connection came about. `stale`: the server had closed a connection that was kept alive. */
      readonly stage: "unsent" | "stale" | "sent";
    };

export interface Post {
  readonly url: URL;
  readonly agent: Agent;
  readonly headers: readonly string[];
  readonly body: Buffer | null;
  readonly timeout: number;
  readonly signal: AbortSignal;
}

/** One request, which follows no redirect. The answer's body is read only to free the connection. */
export function post({ url, agent, headers, body, timeout, signal }: Post): Promise<Answer> {
  return new Promise((resolve) => {
    const outgoing = request(url, { method: "POST", agent, headers, signal });
    const timer = setTimeout(() => outgoing.destroy(new Error(`no answer within ${timeout} ms`)), timeout);
    let connected = false;
    let answer: Answer | undefined;

    outgoing.on("socket", (socket) => {
      connected = outgoing.reusedSocket;
      if (connected) return;
      socket.once(url.protocol === "https:" ? "secureConnect" : "connect", () => {
        connected = true;
      });
    });
    outgoing.on("response", (response) => {
      const { statusCode: status = 0 } = response;
      answer = { status, retryAfter: response.headers["retry-after"] };
      response.on("error", () => {}).resume();
    });
    outgoing.on("error", (error: NodeJS.ErrnoException) => {
      const failure = messageOf(error);
      const stale = outgoing.reusedSocket && (error.code === "ECONNRESET" || error.code === "EPIPE");
      // With TLS 1.3, a server refuses the client's certificate after the client thinks itself connected.
      const sent = connected && !error.code?.startsWith("ERR_SSL_");
      answer ??= { failure, stage: stale ? "stale" : sent ? "sent" : "unsent" };
    });
    outgoing.on("close", () => {
      clearTimeout(timer);
      resolve(answer ?? { failure: "the connection was closed", stage: "sent" });
    });
    outgoing.end(body ?? undefined);
  });
}
