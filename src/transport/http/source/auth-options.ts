import { z } from "zod";
import { oauthOptions } from "../../kafka/tokens/options.js";
import { tlsOptions } from "../../tls.js";
import { HEADER_NAME, isFraming } from "../header-names.js";
import { refuser, text, unusedKeys } from "./option-parts.js";

const { token_url, client_id, client_secret, client_secret_file, credentials_in, scope, audience } =
  oauthOptions.shape;
const oauthFields = {
  ...{ token_url, client_id, client_secret, client_secret_file, credentials_in, scope, audience },
  tls: tlsOptions.optional().describe("TLS towards `token_url`. The API's settings do not apply to it."),
};

const KEYS = {
  bearer: { needed: ["token"], others: [] },
  basic: { needed: ["username"], others: ["password"] },
  api_key: { needed: ["token"], others: ["header", "param"] },
  oauth: { needed: ["token_url", "client_id"], others: Object.keys(oauthFields) },
} as const;

export const authOptions = z
  .strictObject({
    type: z
      .enum(["bearer", "basic", "api_key", "oauth"])
      .describe("How to sign in. `oauth` is by client credentials."),
    token: z
      .string()
      .regex(/^[!-~]([ -~]*[!-~])?$/, "must be one line of printable ASCII, with no space at either end")
      .optional()
      .describe("The bearer token, or the API key."),
    header: z
      .string()
      .refine((name) => HEADER_NAME.test(name) && !isFraming(name.toLowerCase()), "must be a header's name")
      .optional()
      .describe("The header that carries an API key. `X-API-Key` unless `param` is given."),
    param: text.optional().describe("The query parameter that carries an API key."),
    username: text
      .regex(/^[^:]*$/, "cannot hold a colon")
      .optional()
      .describe("The user, for `basic`."),
    password: z.string().optional().describe("The password of `username`."),
    ...oauthFields,
  })
  .superRefine((options, context) => {
    const refuse = refuser(context);
    const { type, ...rest } = options;
    const { needed, others } = KEYS[type];
    const unused = unusedKeys(rest, [...needed, ...others]);
    const missing = needed.filter((key) => options[key] === undefined);
    for (const key of unused) refuse(`has no use with type ${type}`, key);
    for (const key of missing) refuse(`needs ${key} with type ${type}`);
    if (options.header !== undefined && options.param !== undefined)
      refuse("takes header or param, not both");
    if (type !== "oauth" || unused.length + missing.length > 0) return;
    const issues = oauthOptions.safeParse({ mechanism: "oauthbearer", ...rest }).error?.issues ?? [];
    for (const { message, path } of issues) refuse(message, ...path.map(String));
  });
export type AuthOptions = z.output<typeof authOptions>;
