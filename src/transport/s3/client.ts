import { S3Client } from "@aws-sdk/client-s3";
import { readTls } from "../tls.js";
import type { ConnectionOptions } from "./options.js";

/** A client with what each of its requests needs. */
export interface Link {
  readonly client: S3Client;
  readonly bucket: string;
  readonly timeoutMs: number;
  /** Fires when its owner is closed. */
  readonly signal: AbortSignal;
}

export function clientFor(options: ConnectionOptions, folder: string): S3Client {
  const { endpoint, access_key_id: accessKeyId, secret_access_key: secretAccessKey, timeout, tls } = options;
  // Its notice about Node 20 is for those who choose its version, and would break a log of JSON lines.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";
  return new S3Client({
    endpoint,
    region: options.region ?? (endpoint && (process.env.AWS_REGION || "us-east-1")),
    credentials:
      accessKeyId && secretAccessKey
        ? { accessKeyId, secretAccessKey, sessionToken: options.session_token }
        : undefined,
    forcePathStyle: options.path_style ?? endpoint !== undefined,
    followRegionRedirects: endpoint === undefined,
    // One more attempt mends a stale connection or a skewed clock. Longer outages are the route's, which shows them.
    maxAttempts: 2,
    // Many compatible servers refuse AWS's newer checksums. Weir sends an MD5 instead.
    requestChecksumCalculation: "WHEN_REQUIRED",
    responseChecksumValidation: "WHEN_REQUIRED",
    requestHandler: {
      connectionTimeout: timeout,
      socketTimeout: timeout,
      ...(tls && { httpsAgent: { keepAlive: true, ...readTls(tls, folder) } }),
    },
  });
}
