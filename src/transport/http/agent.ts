import { Agent } from "node:http";
import { Agent as SecureAgent } from "node:https";
import { readTls, type TlsOptions } from "../tls.js";

export function newAgent({ protocol }: URL, tls: TlsOptions | undefined, folder: string): Agent {
  // Node's own server drops an idle connection after 5 s, and a request that meets that may be sent twice.
  const pooling = { keepAlive: true, noDelay: true, timeout: 4000 };
  if (protocol !== "https:") return new Agent(pooling);
  return new SecureAgent({ ...pooling, ...readTls(tls ?? {}, folder) });
}
