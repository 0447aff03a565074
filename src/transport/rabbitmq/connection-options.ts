import { z } from "zod";
import { timeout } from "../../value/duration.js";
import { tlsOptions } from "../tls.js";

const URL_HINT =
  "must be amqp://USER:PASSWORD@HOST:PORT/VHOST or amqps://…, with special characters percent-encoded";

/** The parts of an AMQP URL. */
export interface Broker {
  readonly secure: boolean;
  readonly host: string;
  readonly port: number;
  readonly vhost: string;
  readonly username: string;
  readonly password: string;
  /** Without credentials. */
  readonly address: string;
}

function readUrl(text: string): Broker | undefined {
  try {
    const url = new URL(text);
    const secure = url.protocol === "amqps:";
    if ((!secure && url.protocol !== "amqp:") || url.hostname === "") return undefined;
    // A bare "/", "?" or "#" in a password moves the rest of it to parts of the URL that get printed.
    if (url.pathname.includes("@") || url.search !== "" || url.hash !== "") return undefined;
    const port = url.port === "" ? (secure ? 5671 : 5672) : Number(url.port);
    return {
      secure,
      host: url.hostname.replace(/^\[|\]$/g, "").toLowerCase(),
      port,
      vhost: decodeURIComponent(url.pathname.slice(1)) || "/",
      username: decodeURIComponent(url.username),
      password: decodeURIComponent(url.password),
      address: `${url.protocol}//${url.hostname}:${port}${url.pathname === "/" ? "" : url.pathname}`,
    };
  } catch {
    return undefined;
  }
}

const isHttpUrl = (text: string): boolean =>
  URL.canParse(text) && /^https?:\/\/[^?#]*$/i.test(text) && !new URL(text).pathname.includes("@");

export const managementUrl = z
  .string()
  .refine(isHttpUrl, "must be http://HOST:PORT or https://…, with special characters percent-encoded");

export const connectionOptions = z
  .strictObject({
    url: z
      .string()
      .transform((text, context) => {
        const broker = readUrl(text);
        if (broker !== undefined) return broker;
        const hasQuery = /\?(heartbeat|frame_?max|connection_timeout)=/i.test(text);
        const message = hasQuery ? "takes no query: use the keys heartbeat and timeout" : URL_HINT;
        context.issues.push({ code: "custom", message, input: undefined });
        return z.NEVER;
      })
      .describe("The broker and virtual host. `amqps://` uses TLS."),
    username: z.string().optional().describe("In place of the URL's user."),
    password: z.string().optional().describe("In place of the URL's password."),
    password_file: z.string().optional().describe("A file with the password, read at each connection."),
    mechanism: z
      .enum(["plain", "external"])
      .default("plain")
      .describe("`external` signs in with the certificate in `tls`."),
    tls: tlsOptions.optional().describe("Certificates for an `amqps://` URL."),
    management_url: managementUrl
      .optional()
      .describe("The management API, which tells a queue's delivery limit. It may name a user of its own."),
    heartbeat: timeout
      .refine((ms) => ms >= 1000 && ms <= 65_535_000, "must be between 1s and 18h")
      .prefault("15s")
      .describe("A connection is given up after two or three of these in silence."),
    timeout: timeout.prefault("30s").describe("How long the broker may take to connect, answer or confirm."),
  })
  .refine(({ url, tls }) => tls === undefined || url.secure, {
    message: "needs a url that starts with amqps://",
    path: ["tls"],
  })
  .refine(({ mechanism, tls }) => mechanism !== "external" || tls?.cert_file !== undefined, {
    message: "external needs tls.cert_file and tls.key_file",
    path: ["mechanism"],
  })
  .refine((options) => options.password === undefined || options.password_file === undefined, {
    message: "give password or password_file, not both",
  });
export type ConnectionOptions = z.infer<typeof connectionOptions>;

export function isSameBroker({ url: a }: ConnectionOptions, { url: b }: ConnectionOptions): boolean {
  const hostOf = ({ host }: Broker): string => (host === "127.0.0.1" || host === "::1" ? "localhost" : host);
  return hostOf(a) === hostOf(b) && a.port === b.port && a.vhost === b.vhost;
}
