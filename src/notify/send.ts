import { retryAfterMs } from "../transport/http/retry-after.js";
import type { ContractNotice } from "./contract-notice.js";
import type { Notice } from "./notice.js";
import type { ChannelOptions } from "./options.js";
import { pagerdutyEvent } from "./pagerduty.js";
import { slackContractMessage, slackMessage } from "./slack.js";

export interface Failure {
  /** Fit to log: it has no part of the address, the request or the answer, any of which may hold a secret. */
  readonly cause: string;
  /** The least to wait before trying again; undefined when that cannot help. */
  readonly retryAfterMs: number | undefined;
}

function bodyOf(channel: ChannelOptions, notice: Notice | ContractNotice): object {
  if ("consumers" in notice) return channel.type === "slack" ? slackContractMessage(notice) : notice;
  if (channel.type === "slack") return slackMessage(notice);
  return channel.type === "pagerduty" ? pagerdutyEvent(notice, channel.routing_key) : notice;
}

/** One attempt. A redirect is not followed, since the secret would go with it. */
export async function send(
  channel: ChannelOptions,
  notice: Notice | ContractNotice,
  timeoutMs: number,
  closed: AbortSignal,
): Promise<Failure | undefined> {
  const attempt = new AbortController();
  const abort = (): void => attempt.abort();
  const timer = setTimeout(abort, timeoutMs);
  closed.addEventListener("abort", abort);
  try {
    const headers = new Headers({ "content-type": "application/json" });
    for (const [name, value] of Object.entries("headers" in channel ? channel.headers : {}))
      headers.set(name, value);
    const body = JSON.stringify(bodyOf(channel, notice));
    const request = { method: "POST", headers, body, redirect: "manual", signal: attempt.signal } as const;
    const response = await fetch(channel.url, request);
    if (response.ok) return undefined;
    const { status } = response;
    const mayPass = status === 408 || status === 429 || status >= 500;
    const wait = retryAfterMs(response.headers.get("retry-after") ?? undefined, Date.now());
    return { cause: `it answered ${status}`, retryAfterMs: mayPass ? wait : undefined };
  } catch (error) {
    const code = ((error as Error).cause as NodeJS.ErrnoException | undefined)?.code ?? "no connection";
    const cause = attempt.signal.aborted ? "it did not answer in time" : `it could not be reached (${code})`;
    return { cause, retryAfterMs: 0 };
  } finally {
    clearTimeout(timer);
    closed.removeEventListener("abort", abort);
    // Frees the connection of an answer whose body nobody reads.
    abort();
  }
}
