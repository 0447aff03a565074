import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { type ChannelModel, connect, credentials } from "amqplib";
import { messageOf, WeirError } from "../../errors/weir-error.js";
import { readTls } from "../tls.js";
import type { TransportContext } from "../transport.js";
import type { ConnectionOptions } from "./connection-options.js";
import { connectionFailureOf } from "./failure.js";

/** Undefined when the broker takes the name from a certificate. */
export function userOf({ mechanism, username, url }: ConnectionOptions): string | undefined {
  return mechanism === "external" ? undefined : (username ?? (url.username || "guest"));
}

export function passwordOf(options: ConnectionOptions, folder: string): string {
  const { password, password_file: file, url } = options;
  if (file === undefined) return password ?? (url.password || (userOf(options) === "guest" ? "guest" : ""));
  try {
    return readFileSync(resolve(folder, file), "utf8").replace(/\r?\n$/, "");
  } catch (cause) {
    throw new WeirError("invalid_config", `cannot read the password file ${file}: ${messageOf(cause)}`, {
      cause,
    });
  }
}

/** Connects and signs in. `signal` destroys the socket, now or at any later time. */
export async function dial(
  options: ConnectionOptions,
  { folder, group, role }: TransportContext,
  signal: AbortSignal,
): Promise<ChannelModel> {
  const { secure, host, port, vhost, address } = options.url;
  const username = userOf(options);
  const socketOptions = {
    ...(options.tls && readTls(options.tls, folder)),
    credentials:
      username === undefined
        ? credentials.external()
        : credentials.plain(username, passwordOf(options, folder)),
    clientProperties: { connection_name: `${group} ${role}` },
    noDelay: true,
    timeout: options.timeout,
    signal,
  };
  const target = {
    protocol: secure ? "amqps" : "amqp",
    hostname: host,
    port,
    vhost: encodeURIComponent(vhost),
    heartbeat: Math.round(options.heartbeat / 1000),
  };
  try {
    return await connect(target, socketOptions);
  } catch (cause) {
    const who = username === undefined ? "the TLS certificate's user" : `user "${username}"`;
    throw connectionFailureOf(cause, address, who, vhost);
  }
}
