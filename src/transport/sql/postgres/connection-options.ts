import { z } from "zod";
import { timeout } from "../../../value/duration.js";
import { tlsOptions } from "../../tls.js";

const URL_HINT =
  "must be postgres://USER:PASSWORD@HOST:PORT/DATABASE, with special characters percent-encoded";
const SSL_MODES = ["disable", "require", "verify-ca", "verify-full", "no-verify"];
const QUERY_KEYS = ["sslmode", "host", "application_name", "options", "channel_binding"];
/** WHATWG's parser wants a host after a user, and the URL of a Unix socket has none. */
const NO_HOST = "no-host.invalid";

/** The parts of a URL. The driver takes what is undefined from PGHOST and the like. */
export interface Server {
  readonly host: string | undefined;
  readonly port: number | undefined;
  readonly database: string | undefined;
  readonly user: string | undefined;
  readonly password: string | undefined;
  readonly query: Readonly<Record<string, string>>;
}

/** The server, or what is wrong with its URL. */
function readUrl(text: string): Server | string {
  try {
    const url = new URL(text.replace(/^([^/]*\/\/[^/]*@)\//, `$1${NO_HOST}/`));
    // A bare "/", "?" or "#" in a password moves the rest of it to parts of the URL that get printed.
    if (
      !/^postgres(ql)?:\/\//.test(url.href) ||
      `${url.pathname}${url.search}`.includes("@") ||
      url.hash !== ""
    )
      return URL_HINT;
    const query = Object.fromEntries(url.searchParams);
    if (Object.keys(query).some((key) => !QUERY_KEYS.includes(key)))
      return `may have only ${QUERY_KEYS.join(", ")} in its query. Certificates go under tls`;
    if (query.sslmode !== undefined && !SSL_MODES.includes(query.sslmode))
      return `has an sslmode that is none of ${SSL_MODES.join(", ")}`;
    const part = (encoded: string): string | undefined => decodeURIComponent(encoded) || undefined;
    return {
      host: query.host ?? part(url.hostname.replace(NO_HOST, "").replace(/^\[|\]$/g, "")),
      port: url.port === "" ? undefined : Number(url.port),
      database: part(url.pathname.slice(1)),
      user: part(url.username),
      password: part(url.password),
      query,
    };
  } catch {
    return URL_HINT;
  }
}

export const connectionOptions = z
  .strictObject({
    url: z
      .string()
      .transform((text, context) => {
        const server = readUrl(text);
        if (typeof server !== "string") return server;
        context.issues.push({ code: "custom", message: server, input: undefined });
        return z.NEVER;
      })
      .describe("The server and database. `?sslmode=verify-full` uses TLS."),
    password: z.string().optional().describe("In place of the URL's password."),
    password_file: z.string().optional().describe("A file with the password, read at each connection."),
    tls: tlsOptions.optional().describe("Use TLS, with these certificates."),
    pool_size: z.int().min(1).max(100).default(4).describe("The most connections that one sink opens."),
    timeout: timeout
      .prefault("30s")
      .describe("How long the server may take to connect, or to write a batch."),
  })
  .refine(({ url, tls }) => tls === undefined || url.query.sslmode !== "disable", {
    message: "cannot go with sslmode=disable",
    path: ["tls"],
  })
  .refine((options) => options.password === undefined || options.password_file === undefined, {
    message: "give password or password_file, not both",
  });
export type ConnectionOptions = z.infer<typeof connectionOptions>;
