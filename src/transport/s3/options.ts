import { z } from "zod";
import { timeout } from "../../value/duration.js";
import { tlsOptions } from "../tls.js";

function isServerUrl(text: string): boolean {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  return /^https?:$/.test(url?.protocol ?? "") && `${url?.username}${url?.password}${url?.search}` === "";
}

export const connectionOptions = z
  .strictObject({
    endpoint: z
      .string()
      .refine(isServerUrl, "must be an http:// or https:// URL, without credentials")
      .optional()
      .describe("The URL of an S3-compatible server. By default AWS."),
    region: z
      .string()
      .regex(/^[\w-]+$/, "must be a region, such as eu-west-1")
      .optional()
      .describe("By default the environment's; with an `endpoint`, `AWS_REGION` or else `us-east-1`."),
    access_key_id: z
      .string()
      .min(1)
      .optional()
      .describe(
        "By default the AWS SDK finds credentials: in variables, a profile, or the pod's or machine's role.",
      ),
    secret_access_key: z.string().min(1).optional().describe("The secret of `access_key_id`."),
    session_token: z.string().min(1).optional().describe("The token of temporary credentials."),
    path_style: z
      .boolean()
      .optional()
      .describe("Name the bucket in the path, and not in the host. By default, with an `endpoint`."),
    tls: tlsOptions.optional().describe("Certificates, for a server with an authority of its own."),
    timeout: timeout.prefault("30s").describe("How long a request may stand still before it is tried again."),
  })
  .refine((s3) => (s3.access_key_id === undefined) === (s3.secret_access_key === undefined), {
    message: "access_key_id and secret_access_key go together",
  })
  .refine((s3) => s3.session_token === undefined || s3.access_key_id !== undefined, {
    message: "session_token needs access_key_id and secret_access_key",
  });
export type ConnectionOptions = z.infer<typeof connectionOptions>;
