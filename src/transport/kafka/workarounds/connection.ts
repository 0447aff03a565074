import { connect, isIP, type OnReadOpts, type Socket } from "node:net";
import { type ConnectionOptions, connect as connectTls } from "node:tls";
import { messageOf, WeirError } from "../../../errors/weir-error.js";
import { isTlsFailure } from "../../tls.js";
import { type BrokerAddress, nameOf } from "../options.js";
import { Frames } from "./frames.js";
import {
  type Answers,
  type Api,
  Connection,
  type Exchange,
  exchangeFor,
  type Sasl,
  type Versions,
} from "./kafkajs.js";
import { failedTls, refusedSignIn } from "./refusals.js";
import { type OwnExchange, Reader, Writer } from "./wire.js";

const KEEP_ALIVE_MS = 30_000;
const READ_BYTES = 256 * 1024;
/** A signed-in connection takes no new request after this share of its session. */
const SESSION_SHARE = 0.85;
const LONGEST_TIMER_MS = 2 ** 31 - 1;
/** LeaveGroup v3 came with Kafka 2.4, as did the last of the requests that Weir writes itself. */
const [API_VERSIONS, LEAVE_GROUP] = [18, 13];
const TRANSPORT_FAILURE = /Closed connection|Connection error|Not connected|closed by the server/;
const HUNG_UP = /Closed connection|Not connected|disconnected before secure TLS|read ECONNRESET|EPIPE/;

const ignore = (): void => {};
const SILENT = { debug: ignore, info: ignore, warn: ignore, error: ignore, namespace: () => SILENT };

export interface ConnectionSettings {
  readonly clientId: string;
  readonly connectTimeoutMs: number;
  readonly requestTimeoutMs: number;
  /** Both are asked anew for each connection, so that renewed files and tokens are picked up. */
  tls(): ConnectionOptions | undefined;
  sasl(): Promise<Sasl | undefined>;
}

/**
 * One kafkajs connection, used until its first failure and never again. Left to itself, kafkajs keeps half
 * a response across a reconnection, leaves the socket open after a time-out, and ticks while it is idle.
 */
export class BrokerConnection {
  readonly #address: BrokerAddress;
  readonly #settings: ConnectionSettings;
  readonly #waiting = new Set<(error: WeirError) => void>();
  readonly #ready: Promise<Connection>;
  #connection: Connection | undefined;
  #socket: Socket | undefined;
  #versions: Versions = { [API_VERSIONS]: { maxVersion: 2 } };
  #answers = 0;
  #usableUntil = Number.POSITIVE_INFINITY;
  #failure: WeirError | undefined;

  constructor(address: BrokerAddress, settings: ConnectionSettings) {
    this.#address = address;
    this.#settings = settings;
    this.#ready = this.#open();
    this.#ready.catch((error: WeirError) => this.#fail(error));
  }

  get usable(): boolean {
    return this.#failure === undefined && Date.now() < this.#usableUntil;
  }

  get finished(): boolean {
    return this.#failure !== undefined;
  }

  async knows(apiKey: number): Promise<boolean> {
    await this.#ready;
    return apiKey in this.#versions;
  }

  /** An error code in the answer is left for the caller to read: kafkajs would throw at the first. */
  async call<Name extends Api>(api: Name, fields: object, extraMs = 0): Promise<Answers[Name]> {
    const connection = await this.#ready;
    return this.#answerTo(sendOn(connection, exchangeFor(api, fields, this.#versions)), extraMs);
  }

  /** `extraMs` is how long the broker may hold the request on purpose. */
  async send<Answer>(exchange: OwnExchange<Answer>, extraMs = 0): Promise<Answer> {
    return this.#answerTo(this.#sendOwn(await this.#ready, exchange), extraMs);
  }

  close(): void {
    this.#fail(this.#unavailable("the connection was closed"));
  }

  /** Closes it once its requests are answered. */
  retire(): void {
    if (this.#waiting.size === 0) this.close();
  }

  async #answerTo<Answer>(request: Promise<Answer>, extraMs: number): Promise<Answer> {
    try {
      return await this.#guard(request, this.#settings.requestTimeoutMs + extraMs);
    } finally {
      if (!this.usable && this.#waiting.size === 0) this.close();
    }
  }

  /** kafkajs's own `send` would copy the request twice, into zeroed buffers of up to twice its size. */
  async #sendOwn<Answer>(connection: Connection, { api, body, read }: OwnExchange<Answer>): Promise<Answer> {
    if (this.#failure) throw this.#failure;
    const correlationId = connection.nextCorrelationId();
    const head = new Writer().int32(0).int16(api.apiKey).int16(api.apiVersion).int32(correlationId);
    const parts = [...head.string(this.#settings.clientId).parts(), ...body];
    parts[0]?.writeInt32BE(parts.reduce((size, part) => size + part.length, -4));
    const socket = this.#socket as Socket;
    const sendRequest = (): void => {
      socket.cork();
      for (const part of parts) socket.write(part);
      socket.uncork();
    };
    const { payload } = await new Promise<{ payload: Buffer }>((resolve, reject) => {
      connection.requestQueue.push({
        entry: { correlationId, resolve, reject },
        expectResponse: true,
        sendRequest,
      });
    });
    const answer = read(new Reader(payload));
    connection.requestQueue.maybeThrottle(
      (answer as { clientSideThrottleTime?: number } | undefined)?.clientSideThrottleTime,
    );
    return answer;
  }

  async #open(): Promise<Connection> {
    const { clientId, connectTimeoutMs, requestTimeoutMs } = this.#settings;
    const [tls, sasl] = [this.#settings.tls(), await this.#settings.sasl()];
    if (this.#failure) throw this.#failure;
    const connection = new Connection({
      ...this.#address,
      clientId,
      sasl,
      logger: SILENT,
      connectionTimeout: connectTimeoutMs,
      requestTimeout: requestTimeoutMs,
      enforceRequestTimeout: false,
      // kafkajs would sign in again for each request near a session's end, which the broker refuses.
      reauthenticationThreshold: -LONGEST_TIMER_MS,
      socketFactory: ({ onConnect }) => this.#dial(tls, onConnect),
    });
    this.#connection = connection;
    stopIdleTimer(connection);
    await this.#guard(this.#greet(connection), connectTimeoutMs);
    return connection;
  }

  async #greet(connection: Connection): Promise<void> {
    await connection.connect();
    const { apiVersions } = await sendOn(connection, exchangeFor("ApiVersions", {}, this.#versions));
    this.#answers++;
    this.#versions = Object.fromEntries(apiVersions.map((api) => [api.apiKey, api]));
    if ((this.#versions[LEAVE_GROUP]?.maxVersion ?? 0) < 3) {
      throw new WeirError("invalid_config", `the broker ${nameOf(this.#address)} is older than Kafka 2.4`);
    }
    connection.setVersions(this.#versions);
    connection.setSupportAuthenticationProtocol(true);
    const signingInAt = Date.now();
    await connection.authenticate().catch((error: unknown) => {
      // kafkajs calls a connection that drops during the sign-in a refused sign-in.
      if (TRANSPORT_FAILURE.test(messageOf(error))) throw error;
      throw refusedSignIn(this.#address, messageOf(error));
    });
    const sessionMs = connection.sessionLifetime.toNumber();
    if (sessionMs > 0) this.#usableUntil = signingInAt + sessionMs * SESSION_SHARE;
  }

  #dial(tls: ConnectionOptions | undefined, onConnect: () => void): Socket {
    const { host, port } = this.#address;
    const options = { host, port, onread: this.#reading() };
    const socket = tls
      ? connectTls({ ...options, ...(!isIP(host) && { servername: host }), ...tls }, onConnect)
      : connect(options, onConnect);
    this.#socket = socket.setNoDelay(true).setKeepAlive(true, KEEP_ALIVE_MS);
    socket.on("error", (error) => this.#fail(this.#explain(error)));
    socket.on("close", () => this.#fail(this.#closedByBroker()));
    return socket;
  }

  /** The socket reads into one buffer. Left to Node and kafkajs, each answer would be garbage twice over. */
  #reading(): OnReadOpts {
    const frames = new Frames((frame) => {
      const answer = { correlationId: frame.readInt32BE(), payload: frame.subarray(4), size: frame.length };
      this.#connection?.requestQueue.fulfillRequest(answer);
    });
    const buffer = Buffer.allocUnsafeSlow(READ_BYTES);
    const callback = (length: number): boolean => {
      try {
        frames.add(buffer, length);
      } catch {
        // Thrown from here, it would end the process.
        this.#fail(this.#unavailable("its answer is not Kafka's"));
      }
      return true;
    };
    return { buffer, callback };
  }

  /** A time-out ends the connection: Kafka answers in order, so nothing behind a lost answer can come. */
  #guard<T>(work: Promise<T>, timeoutMs: number): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      const timeOut = () => this.#fail(this.#unavailable(`no answer within ${timeoutMs / 1000} s`));
      const timer = setTimeout(timeOut, Math.min(timeoutMs, LONGEST_TIMER_MS));
      const settle = (then: () => void): void => {
        clearTimeout(timer);
        this.#waiting.delete(fail);
        then();
      };
      const fail = (error: WeirError): void => settle(() => reject(error));
      this.#waiting.add(fail);
      work.then(
        (value) => {
          this.#answers++;
          settle(() => resolve(value));
        },
        (error: unknown) => this.#fail(this.#explain(error)),
      );
      if (this.#failure) fail(this.#failure);
    });
  }

  #fail(error: WeirError): void {
    this.#failure ??= error;
    // Only an error makes kafkajs clear its timer for connecting, which would keep the process alive.
    this.#socket?.destroy(this.#failure);
    this.#connection?.requestQueue.destroy();
    for (const fail of this.#waiting) fail(this.#failure);
  }

  #explain(error: unknown): WeirError {
    if (error instanceof WeirError) return error;
    const { code = "", reason } = error as { code?: string; reason?: string };
    const text = reason ?? messageOf(error);
    // Once the broker has answered, the certificates were good, and a TLS error is only a broken connection.
    if (this.#answers === 0 && isTlsFailure(`${code} ${text}`)) return failedTls(this.#address, text);
    return HUNG_UP.test(text) ? this.#closedByBroker() : this.#unavailable(text);
  }

  /** A broker hangs up without a word on a client that skips TLS or the sign-in. */
  #closedByBroker(): WeirError {
    const skipped = this.#answers === 0 ? "TLS" : this.#answers === 2 ? "SASL" : undefined;
    return this.#unavailable(
      `it closed the connection${skipped ? `. Does it expect other ${skipped} settings?` : ""}`,
    );
  }

  #unavailable(cause: string): WeirError {
    return new WeirError("unavailable", `cannot reach the Kafka broker ${nameOf(this.#address)}: ${cause}`);
  }
}

function sendOn<Answer>(connection: Connection, { request, response }: Exchange<Answer>): Promise<Answer> {
  return connection.send({ request, response: { decode: response.decode, parse: (answer) => answer } });
}

/** With nothing queued, kafkajs arms a timer with a negative delay, and again each time it fires. */
function stopIdleTimer({ requestQueue }: Connection): void {
  const schedule = requestQueue.scheduleCheckPendingRequests.bind(requestQueue);
  requestQueue.scheduleCheckPendingRequests = () => {
    if (requestQueue.pending.length > 0) schedule();
  };
}
