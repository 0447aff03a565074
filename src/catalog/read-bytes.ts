import { createReadStream } from "node:fs";
import { percentDecoded } from "../contract/identity.js";
import { messageOf } from "../errors/weir-error.js";

const MAX_BYTES = 32 * 1024 * 1024;
export const TIMEOUT_SECONDS = 30;
const MAX_REDIRECTS = 5;

const FILE_FAULTS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "there is no such file or folder",
  EACCES: "permission is denied",
  EISDIR: "it is a folder",
};

/** Why reading failed, as the rest of a sentence. */
export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (error.name === "TimeoutError") return `there was no answer within ${TIMEOUT_SECONDS} seconds`;
  return FILE_FAULTS["code" in error ? String(error.code) : ""] ?? messageOf(error.cause ?? error);
}

export function readBytes(url: URL): Promise<Buffer> {
  return url.protocol === "file:" ? collect(createReadStream(url)) : download(url);
}

async function download(address: URL): Promise<Buffer> {
  const signal = AbortSignal.timeout(TIMEOUT_SECONDS * 1000);
  const user = percentDecoded(`${address.username}:${address.password}`);
  const headers =
    user === ":" ? undefined : { authorization: `Basic ${Buffer.from(user).toString("base64")}` };
  let url = withoutCredentials(address);
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const response = await fetch(url, { headers, signal, redirect: "manual" });
    if (response.ok) return response.body ? collect(response.body) : Buffer.alloc(0);
    await response.body?.cancel();
    const location = response.status < 400 && response.headers.get("location");
    if (!location) throw new Error(`the server answered ${response.status}`);
    url = withoutCredentials(new URL(location, url));
    if (url.origin !== address.origin) {
      throw new Error(`it redirects to another server. If you trust ${url.origin}, name the address there`);
    }
  }
  throw new Error(`it redirects more than ${MAX_REDIRECTS} times`);
}

export function withoutCredentials(url: URL): URL {
  return Object.assign(new URL(url), { username: "", password: "" });
}

export async function collect(chunks: AsyncIterable<Uint8Array>, most = MAX_BYTES): Promise<Buffer> {
  const collected: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > most) throw new Error(`it is larger than ${most / 1024 / 1024} MiB`);
    collected.push(chunk);
  }
  return Buffer.concat(collected);
}
