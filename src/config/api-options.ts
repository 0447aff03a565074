import { z } from "zod";
import { nameOption } from "./route-options.js";

export const SHORTEST_TOKEN = 16;
/** What fits in an Authorization header. */
export const TOKEN_CHARACTERS = /^[!-~]*$/;

const token = z
  .strictObject({
    name: nameOption.describe("Who it is, in the audit log."),
    role: z.enum(["read", "write"]).default("read").describe("`write` also publishes, steers and replays."),
    team: z
      .string()
      .min(1)
      .optional()
      .describe("Limits it to this team's contracts, routes and dead letters."),
    token: z
      .string()
      .min(SHORTEST_TOKEN)
      .regex(TOKEN_CHARACTERS, "must be printable ASCII, without spaces")
      .optional()
      .describe("The secret, as `${NAME}` or `${file:PATH}`."),
    sha256: z
      .string()
      .regex(/^[\da-fA-F]{64}$/, "must be 64 hexadecimal digits")
      .optional()
      .describe("The secret's SHA-256, in place of the secret."),
  })
  .refine(
    ({ token, sha256 }) => (token === undefined) !== (sha256 === undefined),
    'needs "token" or "sha256", and not both',
  );
export type TokenOptions = z.output<typeof token>;

export const apiOptions = z.strictObject({
  tokens: z
    .array(token)
    .default([])
    .describe("Who may use the API and the console. With one, every caller needs one."),
  max_bytes: z
    .int()
    .min(1024)
    .max(16 * 1024 * 1024)
    .default(1024 * 1024)
    .describe("The largest body of a request."),
  requests_per_minute: z.int().min(1).default(3000).describe("The most requests from one token."),
});
export type ApiOptions = z.output<typeof apiOptions>;
