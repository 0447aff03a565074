import { request as httpRequest, type IncomingMessage } from "node:http";
import { request as httpsRequest } from "node:https";
import type { ConnectionOptions } from "node:tls";

const MOST_ANSWER_BYTES = 1024 * 1024;

interface FormRequest {
  readonly form: URLSearchParams;
  readonly headers: Readonly<Record<string, string>>;
  readonly tls: ConnectionOptions | undefined;
  /** For the whole exchange, so that an answer which trickles in is cut off too. */
  readonly timeoutMs: number;
}

/** Follows no redirect, since that would hand the credentials to another address. */
export async function postForm(
  url: URL,
  { form, headers, tls, timeoutMs }: FormRequest,
): Promise<{ status: number; body: string; retryAfter: string | undefined }> {
  const signal = AbortSignal.timeout(timeoutMs);
  const send = url.protocol === "https:" ? httpsRequest : httpRequest;
  const allHeaders = {
    ...headers,
    accept: "application/json",
    "content-type": "application/x-www-form-urlencoded",
  };
  try {
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      // Tokens are asked for minutes apart, when a kept connection is most likely dead.
      send(url, { ...tls, method: "POST", headers: allHeaders, agent: false, signal }, resolve)
        .on("error", reject)
        .end(form.toString());
    });
    return {
      status: response.statusCode ?? 0,
      body: await readBody(response),
      retryAfter: response.headers["retry-after"],
    };
  } catch (error) {
    throw signal.aborted ? new Error(`no answer within ${timeoutMs}ms`) : error;
  }
}

async function readBody(response: AsyncIterable<Buffer>): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of response) {
    size += chunk.length;
    if (size > MOST_ANSWER_BYTES) throw new Error("its answer is over 1 MiB");
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}
