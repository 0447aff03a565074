import { cachedTokens } from "./cache.js";
import { requestToken } from "./client-credentials.js";
import { mskGrants } from "./msk.js";
import type { MskOptions, OauthOptions } from "./options.js";
import { readTokenFile } from "./token-file.js";

export { type MskOptions, mskOptions, type OauthOptions, oauthOptions } from "./options.js";

/** What a connection presents to sign in by OAUTHBEARER, which MSK's IAM uses too. */
export interface Token {
  readonly value: string;
  readonly extensions?: Record<string, string>;
}

/**
 * Make one for each cluster, and call it at each sign-in. It throws a WeirError: `unavailable` for an
 * outage, `authentication_failed` for a refusal, `invalid_config` for a missing file or package.
 */
export function tokenProvider(
  options: OauthOptions | MskOptions,
  folder: string,
  now: () => number = Date.now,
): () => Promise<Token> {
  const next = tokensFor(options, folder, now);
  const extensions = options.mechanism === "oauthbearer" ? options.extensions : undefined;
  return async () => ({ value: await next(), ...(extensions && { extensions }) });
}

function tokensFor(options: OauthOptions | MskOptions, folder: string, now: () => number) {
  if (options.mechanism === "aws-msk-iam") return cachedTokens(mskGrants(options, now), now);
  const file = options.token_file;
  if (file !== undefined) return () => readTokenFile(file, folder);
  return cachedTokens(() => requestToken(options, folder, now), now);
}
