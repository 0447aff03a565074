import { type ErrorCode, messageOf, WeirError } from "../../errors/weir-error.js";
import { isTlsFailure } from "../tls.js";

const CHANGED = "it changed while Weir read it. Run again";

/** By S3's error codes. The server's own text is not shown, as it may quote a signature or a token. */
const CAUSES: Readonly<Record<string, [ErrorCode, string]>> = {
  NoSuchBucket: ["not_found", "there is no such bucket"],
  NoSuchKey: ["not_found", "there is no such object"],
  InvalidAccessKeyId: ["authentication_failed", "the server does not know the access key"],
  SignatureDoesNotMatch: ["authentication_failed", "the signature is refused. Check secret_access_key"],
  InvalidToken: ["authentication_failed", "the session token is refused"],
  ExpiredToken: ["authentication_failed", "the session token has expired"],
  RequestTimeTooSkewed: ["authentication_failed", "this machine's clock is too far from the server's"],
  CredentialsProviderError: [
    "authentication_failed",
    "no credentials were found. Give s3.access_key_id and s3.secret_access_key, or set up AWS's own",
  ],
  PermanentRedirect: ["invalid_config", "the bucket is in another region. Check s3.region"],
  AuthorizationHeaderMalformed: ["invalid_config", "the signature is for another region. Check s3.region"],
  InvalidObjectState: ["invalid_input", "it is archived, and must be restored first"],
  PreconditionFailed: ["would_lose_data", CHANGED],
  InvalidRange: ["would_lose_data", CHANGED],
  NoSuchUpload: ["unavailable", "its upload was cancelled"],
  RequestTimeout: ["unavailable", "the server waited too long for the request"],
  BadDigest: ["unavailable", "it was damaged on its way"],
  IncompleteBody: ["unavailable", "it was cut short on its way"],
};

export const statusOf = (error: unknown): number | undefined =>
  (error as { $metadata?: { httpStatusCode?: number } } | undefined)?.$metadata?.httpStatusCode;

export const changedError = (address: string): WeirError =>
  new WeirError("would_lose_data", `cannot read ${address}: ${CHANGED}`);

export function s3Error(verb: "list" | "read" | "write", address: string, cause: unknown): WeirError {
  if (cause instanceof WeirError) return cause;
  const [code, text] = causeOf(cause);
  return new WeirError(code, `cannot ${verb} ${address}: ${text}`, { cause });
}

function causeOf(error: unknown): [ErrorCode, string] {
  const { name } = error as Error;
  const [status, message] = [statusOf(error), messageOf(error)];
  const known = Object.hasOwn(CAUSES, name) ? CAUSES[name] : undefined;
  if (known) return known;
  if (status === undefined) {
    if (message === "Region is missing")
      return ["invalid_config", "no region is set. Give s3.region, or AWS_REGION"];
    if (name === "EndpointError") return ["invalid_config", message];
    return [isTlsFailure(message) ? "authentication_failed" : "unavailable", message];
  }
  if (status === 401 || status === 403) return ["permission_denied", "permission is denied"];
  if (status === 412) return ["would_lose_data", CHANGED];
  const answer = `the server answered ${status}${/^(?!Error$|Unknown)[A-Za-z]{1,60}$/.test(name) ? ` ${name}` : ""}`;
  if (status < 300 && name === "Error")
    return ["invalid_config", `${answer}, but not as S3 does. Check s3.endpoint`];
  // A completed upload can fail behind a 200.
  const passes = status < 300 || [408, 409, 429].includes(status) || (status >= 500 && status !== 501);
  return [passes ? "unavailable" : status === 404 ? "not_found" : "invalid_config", answer];
}
