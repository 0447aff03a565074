import { messageOf, WeirError } from "../../../errors/weir-error.js";
import { Busy, retryAfterMs } from "../../http/retry-after.js";
import { isTlsFailure, readTls } from "../../tls.js";
import { expiryOf, isBearerToken, jsonFields } from "./bearer-token.js";
import type { Grant } from "./cache.js";
import type { OauthOptions } from "./options.js";
import { postForm } from "./post-form.js";
import { readSecretFile } from "./secret-file.js";

/** For a token that comes with no word of when it expires. */
const ASSUMED_LIFETIME_MS = 60_000;

/** The only words of a refusal that are repeated. Free text from an endpoint may quote the secret. */
const ERROR_CODES: readonly unknown[] = [
  "access_denied",
  "invalid_client",
  "invalid_grant",
  "invalid_request",
  "invalid_resource",
  "invalid_scope",
  "invalid_target",
  "unauthorized_client",
  "unsupported_grant_type",
];

/** Asks an OAuth endpoint for a token, by the client credentials grant of RFC 6749. */
export async function requestToken(options: OauthOptions, folder: string, now: () => number): Promise<Grant> {
  const url = new URL(options.token_url ?? "");
  // The query is left out, as some gateways take a key there.
  const endpoint = `the token endpoint ${url.origin}${url.pathname}`;
  const request = {
    ...(await credentials(options, folder)),
    tls: options.tls && readTls(options.tls, folder),
    timeoutMs: options.timeout,
  };
  const askedAt = now();
  const { status, body, retryAfter } = await postForm(url, request).catch((error: unknown) => {
    const cause = messageOf(error).replace(/\s+/g, " ").trim();
    throw isTlsFailure(cause)
      ? new WeirError("authentication_failed", `TLS with ${endpoint} failed: ${cause}`)
      : new WeirError("unavailable", `${endpoint} is unavailable: ${cause}`);
  });

  const answer = jsonFields(body);
  if (status >= 500 || status === 408 || status === 429) {
    throw new Busy(`${endpoint} is unavailable: HTTP ${status}`, retryAfterMs(retryAfter, now()));
  }
  // Some endpoints refuse with status 200.
  const knownError = ERROR_CODES.includes(answer.error);
  if (status >= 300 || knownError) {
    const cause = knownError ? `${answer.error} (HTTP ${status})` : `HTTP ${status}`;
    const message = `${endpoint} refused the client ${options.client_id}: ${cause}`;
    throw new WeirError("authentication_failed", message);
  }
  const token = answer.access_token;
  if (!isBearerToken(token)) {
    throw new WeirError("unavailable", `${endpoint} answered with no usable access_token. Check token_url`);
  }
  return { token, lifetimeMs: lifetimeOf(token, answer.expires_in, askedAt) };
}

async function credentials(options: OauthOptions, folder: string) {
  const { client_id: id = "", client_secret_file: file, scope, audience } = options;
  const secret =
    file === undefined ? options.client_secret : await readSecretFile("client_secret_file", file, folder);
  const form = new URLSearchParams({ grant_type: "client_credentials" });
  const headers: Record<string, string> = {};
  if (scope !== undefined) form.set("scope", scope);
  if (audience !== undefined) form.set("audience", audience);
  if (secret !== undefined && options.credentials_in !== "body") {
    headers.authorization = `Basic ${btoa(`${encodeURIComponent(id)}:${encodeURIComponent(secret)}`)}`;
  } else {
    form.set("client_id", id);
    if (secret !== undefined) form.set("client_secret", secret);
  }
  return { form, headers };
}

/** The broker goes by `exp`, which is the earlier of the two when an endpoint hands out a stored answer. */
function lifetimeOf(token: string, expiresIn: unknown, askedAt: number): number {
  const lifetimes = [Number(expiresIn) * 1000, (expiryOf(token) ?? 0) - askedAt].filter((ms) => ms > 0);
  return lifetimes.length > 0 ? Math.min(...lifetimes) : ASSUMED_LIFETIME_MS;
}
