import type { OutgoingHttpHeaders, ServerResponse } from "node:http";
import type { Outcome } from "../../value/outcome.js";
import { toViolation } from "../../value/violation.js";

export interface Reply {
  readonly status: number;
  readonly body: object;
  readonly headers?: OutgoingHttpHeaders;
}

export const refusal = (status: number, error: string, headers?: OutgoingHttpHeaders): Reply => ({
  status,
  body: { error },
  headers,
});

export const tryLater = (error: string): Reply => refusal(503, error, { "retry-after": "1" });

export const tooLarge = (maxBytes: number): Reply => refusal(413, `a message has at most ${maxBytes} bytes`);

export function replyTo({ kind, contract, findings, deadLetter, stage }: Outcome): Reply {
  const having = (severity: string) => findings.filter((each) => each.severity === severity).map(toViolation);
  const filtered = kind === "filtered" || undefined;
  const body = {
    contract,
    reason: deadLetter,
    stage,
    filtered,
    errors: having("error"),
    warnings: having("warning"),
  };
  return { status: deadLetter === undefined ? 202 : 422, body };
}

/** The first reply to a request is the one that counts. */
export function send(response: ServerResponse, { status, body, headers }: Reply): void {
  if (response.headersSent) return;
  const text = `${JSON.stringify(body)}\n`;
  response.writeHead(status, {
    "content-type": "application/json",
    "content-length": Buffer.byteLength(text),
    "x-content-type-options": "nosniff",
    ...headers,
  });
  response.end(text);
}
