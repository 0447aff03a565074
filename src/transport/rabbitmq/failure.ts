import { messageOf, WeirError } from "../../errors/weir-error.js";
import { isTlsFailure } from "../tls.js";

export const ACCESS_REFUSED = 403;
export const NOT_FOUND = 404;
export const RESOURCE_LOCKED = 405;
export const PRECONDITION_FAILED = 406;

/** The AMQP reply code behind a failure, if the broker gave one. */
export function replyCodeOf(error: unknown): number | undefined {
  if (error instanceof WeirError) return replyCodeOf(error.cause);
  return error instanceof Error && "code" in error && typeof error.code === "number" ? error.code : undefined;
}

/** The broker's own words, without amqplib's wrapping, on one line. */
export function replyTextOf(error: unknown): string {
  if (error instanceof WeirError && error.cause !== undefined) return replyTextOf(error.cause);
  const text = messageOf(error);
  return (/with message "(?:[A-Z_]+ - )?(.*)"$/s.exec(text)?.[1] ?? text).replace(/\s+/g, " ").trim();
}

/** Why an open connection could not do what was asked of it. */
export function failureOf(cause: unknown, broker: string): WeirError {
  if (cause instanceof WeirError) return cause;
  // A topic is a routing key, which may be a message's key, and so personal data.
  const text = replyTextOf(cause).replace(/topic '.*' in exchange/, "a topic in exchange");
  const message = `RabbitMQ at ${broker}: ${text}`;
  const code = replyCodeOf(cause);
  // The same two codes also stand for a queue whose node is down, and for one with an exclusive consumer.
  if (code === NOT_FOUND && /^no (queue|exchange) /.test(text)) {
    return new WeirError("not_found", message, { cause });
  }
  if (code === ACCESS_REFUSED && !text.endsWith("in exclusive use")) {
    return new WeirError("permission_denied", message, { cause });
  }
  return new WeirError("unavailable", message, { cause });
}

/** Why a connection could not be opened. `who` is how Weir signed in. */
export function connectionFailureOf(cause: unknown, broker: string, who: string, vhost: string): WeirError {
  if (cause instanceof WeirError) return cause;
  const text = replyTextOf(cause);
  const fail = (code: WeirError["code"], message: string) => new WeirError(code, message, { cause });
  if (/Handshake terminated by server: 403/.test(messageOf(cause))) {
    return fail("authentication_failed", `RabbitMQ at ${broker} refused the sign-in of ${who}`);
  }
  if (text.startsWith("SASL mechanism"))
    return fail("authentication_failed", `RabbitMQ at ${broker}: ${text}`);
  // amqplib drops the broker's reason for this one.
  if (text.startsWith("Expected ConnectionOpenOk")) {
    const reasons = `it does not exist, ${who} has no permissions in it, or a connection limit is reached`;
    return fail("permission_denied", `RabbitMQ at ${broker} refused the virtual host "${vhost}": ${reasons}`);
  }
  if (isTlsFailure(text)) {
    const reason = /SSL routines:[^:]*:([^:]+)/.exec(text)?.[1] ?? text;
    return fail("authentication_failed", `TLS with RabbitMQ at ${broker} failed: ${reason}`);
  }
  return fail("unavailable", `cannot reach RabbitMQ at ${broker}: ${text}`);
}
