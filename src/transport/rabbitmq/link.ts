import type { Channel, ChannelModel, ConfirmChannel } from "amqplib";
import { WeirError } from "../../errors/weir-error.js";
import type { TransportEvents } from "../transport.js";
import { Wakeup } from "../wakeup.js";
import type { ConnectionOptions } from "./connection-options.js";
import { failureOf } from "./failure.js";

/** One connection to the broker, from its opening to its loss. Each source and each sink has its own. */
export class Link {
  readonly options: ConnectionOptions;
  readonly #model: ChannelModel;
  readonly #socket: AbortController;
  readonly #events: TransportEvents;
  readonly #changed = new Wakeup();
  #failure: WeirError | undefined;
  #alarm: WeirError | undefined;
  #sittingOut = 0;
  #control: Channel | undefined;

  constructor(
    model: ChannelModel,
    socket: AbortController,
    options: ConnectionOptions,
    events: TransportEvents,
  ) {
    this.options = options;
    this.#model = model;
    this.#socket = socket;
    this.#events = events;
    model.on("error", (error) => this.drop(error));
    model.on("close", (error) => this.drop(error ?? new Error("the connection is closed")));
    model.on("blocked", (reason) =>
      this.#setAlarm(this.outage(`publishing is blocked by an alarm (${reason})`)),
    );
    model.on("unblocked", () => this.#setAlarm(undefined));
  }

  /** Set once the connection is lost. */
  get failure(): WeirError | undefined {
    return this.#failure;
  }

  get version(): string {
    return this.#model.connection.serverProperties.version;
  }

  /** A message's headers and properties must fit in one frame. */
  get frameBytes(): number {
    const { connection } = this.#model;
    return "frameMax" in connection ? Number(connection.frameMax) : Number.POSITIVE_INFINITY;
  }

  outage(cause: string): WeirError {
    return new WeirError("unavailable", `RabbitMQ at ${this.options.url.address}: ${cause}`);
  }

  explain(cause: unknown): WeirError {
    return this.#failure ?? failureOf(cause, this.options.url.address);
  }

  /**
   * Waits for the broker, and drops the connection if that takes too long. A caller that gives a signal sits
   * out an alarm instead, under the heartbeat's watch: each new attempt would leave more copies in the
   * blocked socket, for the broker to store when the alarm ends.
   */
  async answer<T>(request: Promise<T>, signal?: AbortSignal): Promise<T> {
    let settled = false;
    const settle = (): void => {
      settled = true;
      this.#changed.notify();
    };
    request.then(settle, settle);
    const { timeout } = this.options;
    let deadline = performance.now() + timeout;
    while (!settled) {
      if (this.#failure) throw this.#failure;
      if (signal?.aborted) throw this.outage("the wait for an answer was called off");
      if (this.#alarm) {
        await this.#sitOut(this.#alarm, signal);
        deadline = performance.now() + timeout;
      } else if (performance.now() < deadline) await this.#changed.wait(signal, deadline - performance.now());
      else this.drop(this.outage(`no answer within ${timeout} ms`));
    }
    return request.catch((cause) => Promise.reject(this.explain(cause)));
  }

  async channel(): Promise<Channel> {
    return quiet(await this.answer(this.#model.createChannel()));
  }

  confirmChannel(signal: AbortSignal): Promise<ConfirmChannel> {
    const opening = this.#model.createConfirmChannel().then(quiet);
    return this.answer(opening, signal).catch((error) => {
      opening.then((late) => late.close()).catch(() => {});
      throw error;
    });
  }

  /** Asks on a channel that carries no messages, since a "no" closes the channel that it comes on. */
  async ask<T>(question: (channel: Channel) => Promise<T>): Promise<T> {
    if (this.#control === undefined) {
      const channel = await this.channel();
      this.#control = channel.on("close", () => {
        if (this.#control === channel) this.#control = undefined;
      });
    }
    return this.answer(Promise.resolve(this.#control).then(question));
  }

  /** Destroys the socket: amqplib only ends it, which takes for ever if the broker has stopped reading. */
  drop(cause: unknown): void {
    this.#failure ??= failureOf(cause, this.options.url.address);
    this.#socket.abort();
    this.#changed.notify();
  }

  async close(): Promise<void> {
    if (this.#failure) return;
    await this.answer(this.#model.close()).catch((error) => this.drop(error));
  }

  #setAlarm(alarm: WeirError | undefined): void {
    this.#alarm = alarm;
    this.#changed.notify();
  }

  async #sitOut(alarm: WeirError, signal: AbortSignal | undefined): Promise<void> {
    if (signal === undefined) throw alarm;
    this.#events.outage(alarm);
    this.#sittingOut++;
    while (this.#alarm && !this.#failure && !signal.aborted) await this.#changed.wait(signal);
    // However the wait ended: a lost connection is its caller's to report, and gets no word of the alarm's end.
    if (--this.#sittingOut === 0) this.#events.recovered();
  }
}

/** An error event that nobody listens to would end the connection. Whoever waits on the channel hears of it. */
function quiet<C extends Channel>(channel: C): C {
  return channel.on("error", () => {});
}
