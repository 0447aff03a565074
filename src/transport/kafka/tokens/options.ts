import { z } from "zod";
import { timeout } from "../../../value/duration.js";
import { tlsOptions } from "../../tls.js";

const text = z.string().min(1, "must not be empty");

const tokenUrl = z.string().refine((given) => {
  const url = URL.canParse(given) ? new URL(given) : undefined;
  return /^https?:$/.test(url?.protocol ?? "") && url?.username === "" && url.password === "";
}, "must be an http or https URL with no user or password in it");

/** Kafka's own rules (RFC 7628). A broker answers a breach of them only with "invalid first message". */
const extensions = z
  .record(z.string(), z.string().regex(/^[ -~]+$/, "must be printable ASCII, and not empty"))
  .superRefine((given, context) => {
    for (const name of Object.keys(given).filter((name) => !/^(?!auth$)[A-Za-z]+$/.test(name))) {
      const message = 'an extension\'s name has only letters, and is not "auth"';
      context.addIssue({ code: "custom", path: [name], message });
    }
  });

const endpointFields = {
  token_url: tokenUrl.optional().describe("The OAuth endpoint that grants tokens for client credentials."),
  client_id: text.optional().describe("The client to sign in as at `token_url`."),
  client_secret: text.optional().describe("The client's secret."),
  client_secret_file: text.optional().describe("A file that holds the secret, read for each new token."),
  credentials_in: z
    .enum(["header", "body"])
    .optional()
    .describe("Where the request carries the id and secret: a Basic `header`, the default, or the `body`."),
  scope: text.optional().describe("The scopes to ask for, with spaces between them."),
  audience: text.optional().describe("The audience to ask for, where the endpoint needs one."),
  tls: tlsOptions.optional().describe("TLS towards `token_url`. The brokers' settings do not apply to it."),
};

export const oauthOptions = z
  .strictObject({
    mechanism: z.literal("oauthbearer"),
    ...endpointFields,
    timeout: timeout.prefault("10s").describe("How long to wait for `token_url`."),
    token_file: text.optional().describe("A file that holds a token, read at each sign-in."),
    extensions: extensions
      .optional()
      .describe("SASL extensions, such as Confluent Cloud's `logicalCluster` and `identityPoolId`."),
  })
  .superRefine((options, context) => {
    const refuse = (message: string, ...path: string[]) =>
      context.addIssue({ code: "custom", path, message });
    if (options.token_file !== undefined) {
      const given = Object.keys(endpointFields).filter((name) => Reflect.get(options, name) !== undefined);
      for (const name of given) refuse("has no use with token_file", name);
      return;
    }
    if (options.token_url === undefined) return refuse("oauthbearer needs token_url or token_file");
    if (options.client_id === undefined) refuse("token_url needs client_id");
    const secrets = [options.client_secret, options.client_secret_file].filter((one) => one !== undefined);
    if (secrets.length === 2) refuse("give client_secret or client_secret_file, not both");
    if (secrets.length === 0 && options.tls?.cert_file === undefined) {
      refuse("token_url needs client_secret, client_secret_file or a certificate in tls");
    }
    if (options.tls !== undefined && /^http:/i.test(options.token_url)) {
      refuse("has no use unless token_url is https", "tls");
    }
  });
export type OauthOptions = z.infer<typeof oauthOptions>;

export const mskOptions = z
  .strictObject({
    mechanism: z.literal("aws-msk-iam"),
    region: z
      .string()
      .regex(/^[a-z]+(-[a-z]+)+-\d+$/, "must be an AWS region, such as eu-west-1")
      .describe("The cluster's AWS region."),
    profile: text.optional().describe("An AWS profile to use in place of the default credentials."),
    role_arn: text.optional().describe("A role to assume with the default credentials."),
    role_session_name: text.optional().describe("The session name for `role_arn`; `weir` by default."),
    timeout: timeout.prefault("10s").describe("How long to wait for AWS credentials."),
  })
  .refine((options) => options.profile === undefined || options.role_arn === undefined, {
    message: "give profile or role_arn, not both. A profile can name a role of its own",
  })
  .refine((options) => options.role_session_name === undefined || options.role_arn !== undefined, {
    path: ["role_session_name"],
    message: "has no use without role_arn",
  });
export type MskOptions = z.infer<typeof mskOptions>;
