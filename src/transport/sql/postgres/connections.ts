import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { checkServerIdentity, type ConnectionOptions as TlsSettings } from "node:tls";
import pg from "pg";
import { messageOf, WeirError } from "../../../errors/weir-error.js";
import { readTls } from "../../tls.js";
import { Wakeup } from "../../wakeup.js";
import type { Access } from "../dialect.js";
import type { ConnectionOptions } from "./connection-options.js";

/** Every value stays the text that the server sent. */
const AS_TEXT = { getTypeParser: () => (text: string) => text } as pg.CustomTypesConfig;
const KEEP_ALIVE_MS = 30_000;

/** A pool whose connections each read the password and certificates anew, and which can be closed at any moment. */
export class Connections {
  readonly #options: ConnectionOptions;
  readonly #folder: string;
  readonly #all = new Set<pg.Client>();
  readonly #freed = new Wakeup();
  #idle: pg.Client[] = [];
  #isClosed = false;

  constructor(options: ConnectionOptions, { folder }: Access) {
    this.#options = options;
    this.#folder = folder;
  }

  /** Each is given back, or dropped. Whoever has one waits with a time-out, so the wait for one ends too. */
  async take(): Promise<pg.Client> {
    while (this.#idle.length === 0 && this.#all.size >= this.#options.pool_size) await this.#freed.wait();
    if (this.#isClosed) throw new Error("the connection was closed");
    const idle = this.#idle.pop();
    if (idle) return idle;
    const client = new pg.Client(this.#settings());
    this.#all.add(client);
    // Unheard, a connection that breaks would end the process. The query that meets it fails instead.
    client.on("error", () => this.drop(client));
    return client.connect().then(
      () => client,
      (error: unknown) => {
        this.drop(client);
        throw error;
      },
    );
  }

  giveBack(client: pg.Client): void {
    if (this.#all.has(client)) this.#idle.push(client);
    this.#freed.notify();
  }

  /** Fails its query, and the server rolls its transaction back. */
  drop(client: pg.Client): void {
    this.#all.delete(client);
    this.#idle = this.#idle.filter((each) => each !== client);
    client.connection.stream.destroy();
    this.#freed.notify();
  }

  /** A connection that met an error is not used again: it may be in a transaction, or at a former primary. */
  async use<Result>(work: (client: pg.Client) => Promise<Result>): Promise<Result> {
    const client = await this.take();
    try {
      const result = await this.inTime(work(client));
      this.giveBack(client);
      return result;
    } catch (error) {
      this.drop(client);
      throw error;
    }
  }

  /** The driver's own time-out would hold for a cursor too. The caller drops the connection. */
  inTime<Result>(work: Promise<Result>): Promise<Result> {
    const { timeout } = this.#options;
    return new Promise((resolve, reject) => {
      const timer = setTimeout(
        () => reject(new Error(`there was no answer within ${timeout / 1000} seconds`)),
        timeout,
      );
      work.then(resolve, reject).finally(() => clearTimeout(timer));
    });
  }

  close(): void {
    this.#isClosed = true;
    // The goodbye is written at once, and no answer to it is needed.
    for (const client of this.#idle) client.end().catch(() => {});
    for (const client of this.#all) this.drop(client);
  }

  #settings(): pg.ClientConfig {
    const { url, password, password_file, timeout } = this.#options;
    const { query, ...server } = url;
    return {
      ...server,
      password: password_file === undefined ? (password ?? url.password) : this.#read(password_file),
      ssl: this.#tls(),
      enableChannelBinding: query.channel_binding !== "disable",
      options: query.options,
      application_name: query.application_name,
      fallback_application_name: "weir",
      connectionTimeoutMillis: timeout,
      keepAlive: true,
      keepAliveInitialDelayMillis: KEEP_ALIVE_MS,
      types: AS_TEXT,
    } as pg.ClientConfig;
  }

  #tls(): TlsSettings | false | undefined {
    const { url, tls } = this.#options;
    const { sslmode } = url.query;
    if (sslmode === "disable") return false;
    if (sslmode === undefined && tls === undefined) return undefined;
    const name = tls?.server_name;
    return {
      ...readTls(tls ?? {}, this.#folder),
      rejectUnauthorized: sslmode !== "no-verify",
      // The driver puts the host in the place of `servername`.
      checkServerIdentity: (host, certificate) =>
        sslmode === "verify-ca" ? undefined : checkServerIdentity(name ?? host, certificate),
    };
  }

  #read(path: string): string {
    try {
      return readFileSync(resolve(this.#folder, path), "utf8").replace(/^\ufeff|\r?\n$/g, "");
    } catch (cause) {
      throw new WeirError("invalid_config", `cannot read the password file ${path}: ${messageOf(cause)}`);
    }
  }
}
