import { once } from "node:events";
import { connect, isIP } from "node:net";
import { connect as connectSecurely } from "node:tls";
import { messageOf, WeirError } from "../../errors/weir-error.js";
import { isTlsFailure, readTls } from "../tls.js";
import type { Diagnosis, Endpoint, TransportContext } from "../transport.js";
import type { SinkOptions } from "./options.js";

export function unreachable(address: string, cause: string): WeirError {
  if (!isTlsFailure(cause)) return new WeirError("unavailable", `cannot reach ${address}: ${cause}`);
  const reason = /SSL routines:[^:]*:([^:]+)/.exec(cause)?.[1] ?? cause;
  return new WeirError("authentication_failed", `TLS with ${address} failed: ${reason}`);
}

/** Connects and hangs up. Any request might be taken for a message. */
export async function reach(endpoint: Endpoint<SinkOptions>, folder: string): Promise<void> {
  const { scheme, target, address, options } = endpoint;
  const url = new URL(`${scheme}:${target}`);
  const host = url.hostname.replace(/^\[|\]$/g, "");
  const secure = scheme === "https";
  const place = { host, port: Number(url.port || (secure ? 443 : 80)) };
  const named = isIP(host) ? {} : { servername: host };
  const socket = secure
    ? connectSecurely({ ...place, ...named, ...readTls(options.tls ?? {}, folder) })
    : connect(place);
  socket.setTimeout(options.timeout, () =>
    socket.destroy(new Error(`no answer within ${options.timeout} ms`)),
  );
  try {
    await once(socket, secure ? "secureConnect" : "connect");
  } catch (cause) {
    throw unreachable(address, messageOf(cause));
  } finally {
    socket.on("error", () => {}).destroy();
  }
}

export async function diagnose(
  endpoint: Endpoint<SinkOptions>,
  context: TransportContext,
): Promise<Diagnosis[]> {
  try {
    await reach(endpoint, context.folder);
    return [{ status: "ok", message: `${endpoint.address} takes connections; no request was sent` }];
  } catch (error) {
    return [{ status: "failed", message: messageOf(error) }];
  }
}
