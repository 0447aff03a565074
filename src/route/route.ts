import { messageOf, WeirError } from "../errors/weir-error.js";
import type { ContractWatch } from "../quality/contract-watch.js";
import type { RouteEvents, RouteState } from "../telemetry/events.js";
import { Backoff } from "../transport/backoff.js";
import { describePlace } from "../transport/place.js";
import type { Role, TransportEvents } from "../transport/transport.js";
import { untilAborted } from "../transport/until-aborted.js";
import { type Blockage, Blockages } from "./blockages.js";
import { Controls } from "./controls.js";
import { Courier } from "./courier.js";
import type { DeadLetter } from "./dead-letter.js";
import { FunctionOutages } from "./function-outages.js";
import { Holds } from "./holds.js";
import type { Judge } from "./judge.js";
import { Loop } from "./loop.js";
import { SchemaFetcher } from "./schema-fetcher.js";
import { Supervisor, TICK_MS } from "./supervisor.js";
import type { Connect, Ports } from "./wiring.js";

/** How long a route that could not go on waits before it starts over by itself. */
const RESTART_MS = 30_000;

export interface RouteSettings {
  readonly name: string;
  /** Its name by default. A run has one from `idScopeOf`. */
  readonly idScope?: string;
  /** For its dead letters. */
  readonly params?: DeadLetter["params"];
  readonly connect: Connect;
  readonly judge: Judge;
  readonly paused: boolean;
  /** The run is meant to end, so what would halt the route ends it. */
  readonly untilIdle: boolean;
  /** Whether the source keeps what is not read, so that a breach may pause the route. True by default. */
  readonly canWait?: boolean;
  /** False leaves the contracts' thresholds unwatched. */
  readonly watchesQuality?: boolean;
  readonly events: RouteEvents;
  readonly now?: () => number;
}

/** A route's life around its loop: connecting, starting over, being steered, and stopping. */
export class Route {
  readonly name: string;
  readonly #settings: RouteSettings;
  readonly #events: RouteEvents;
  readonly #now: () => number;
  readonly #controls: Controls;
  readonly #blockages: Blockages;
  readonly #holds: Holds;
  readonly #supervisor: Supervisor;
  readonly #outages = new Map<Role, WeirError>();
  #judge: Judge;
  #loop: Loop | undefined;
  #phase: "starting" | "running" | "stopped" = "starting";
  /** Its source would hand over everything again, so only an operator starts it over. */
  #forgets = false;
  #complete = false;
  /** Why the loop could not go on. */
  #failure: string | undefined;
  /** What ended a run that was to end when idle. */
  #endedBy: Blockage | undefined;

  constructor(settings: RouteSettings) {
    this.name = settings.name;
    this.#settings = settings;
    this.#events = settings.events;
    this.#now = settings.now ?? Date.now;
    this.#controls = new Controls(settings.paused);
    this.#blockages = new Blockages(this.#now, (blockage) => this.#blocked(blockage));
    this.#holds = new Holds(this.#blockages, new FunctionOutages(this.#events, this.#controls.stopping));
    this.#supervisor = new Supervisor(this.#controls, settings, this.#now);
    this.#judge = settings.judge;
    this.setJudge(settings.judge);
  }

  /**
   * Resolves when the source has ended or the route was stopped; with "halted" if a run until idle met a
   * message that halts it, or a breach that pauses it. Rejects if the route cannot start, or if a run until idle cannot go on.
   */
  async run(): Promise<"done" | "halted"> {
    const clock = setInterval(() => this.#supervisor.tick(this.status.state === "running"), TICK_MS);
    try {
      while (!(await this.#runOnce())) await this.#controls.rest(this.#forgets ? undefined : RESTART_MS);
    } finally {
      clearInterval(clock);
      this.#phase = "stopped";
    }
    if (this.#endedBy?.error) throw this.#endedBy.error;
    return this.#endedBy || this.#supervisor.endedRun ? "halted" : "done";
  }

  /** Takes no new batch. Those in flight are finished and committed. */
  stop(): void {
    this.#controls.stop();
  }

  /** Gives up on the batches in flight. What they had not stored is read again at the next start. */
  abandon(): void {
    for (const flight of this.#loop?.flights ?? []) flight.abandon();
  }

  /** Resuming also ends a pause for a breach. With `drain`, the backlog does not cause another. */
  setPaused(paused: boolean, { drain = false } = {}): void {
    if (paused !== this.#controls.paused) this.#events.info(paused ? "paused" : "resumed");
    this.#controls.setPaused(paused);
    if (!paused) this.#supervisor.resume(drain);
  }

  setJudge(judge: Judge): void {
    this.#judge = judge;
    this.#events.contractsInForce(judge.contractsInForce(this.#now()), judge.shadows, judge.isStaged);
    if (this.#settings.watchesQuality !== false) this.#supervisor.setJudge(judge);
  }

  skip(blockage: Blockage): void {
    this.#events.warning(
      `skipping ${describePlace(blockage.origin, blockage.position)}, as an operator asked`,
    );
    this.#blockages.skip(blockage);
  }

  /** Its source has ended, and all of it is delivered. False for a route that was stopped or halted before. */
  get complete(): boolean {
    return this.#complete;
  }

  get judge(): Judge {
    return this.#judge;
  }

  get mode(): "enforce" | "observe" {
    return this.#judge.policy.mode;
  }

  get watches(): readonly ContractWatch[] {
    return this.#supervisor.watches;
  }

  get blockages(): Blockage[] {
    return this.#blockages.list();
  }

  /** With the cause, for a route that is waiting, halted, or paused by a breach. */
  get status(): { readonly state: RouteState; readonly cause?: string | undefined } {
    if (this.#phase === "stopped") return { state: "stopped" };
    const outages = [...this.#outages.values()];
    const { blockages } = this;
    const halt =
      this.#failure ??
      blockages.find(({ halts }) => halts)?.cause ??
      outages.find(({ retryable }) => !retryable)?.message;
    if (halt !== undefined) return { state: "halted", cause: halt };
    if (this.#controls.paused) return { state: "paused", cause: this.#controls.breach };
    const cause = outages[0]?.message ?? blockages[0]?.cause;
    return cause === undefined ? { state: this.#phase } : { state: "waiting", cause };
  }

  /** Whether a batch has had neither an answer nor a failure for this long. Waiting out an outage is not stuck. */
  isStuck(afterMs: number): boolean {
    const now = this.#now();
    const still = [...(this.#loop?.flights ?? [])].filter((flight) => flight.stillFor(now) > afterMs);
    return still.length > 0 && this.#outages.size === 0;
  }

  /** False if the route should start over. */
  async #runOnce(): Promise<boolean> {
    if (this.#controls.stopping.aborted) return true;
    let ports: Ports | undefined;
    try {
      ports = await this.#settings.connect((role) => this.#transportEvents(role));
      this.#forgets = ports.source.forgets ?? false;
      if (await this.#open(ports)) await this.#runLoop(ports);
      this.#complete = await this.#publish(ports);
      return true;
    } catch (error) {
      if (this.#phase === "starting" || this.#settings.untilIdle) throw error;
      this.#failure = messageOf(error);
      this.#events.halted(error);
      return false;
    } finally {
      await ports?.source.close();
      await Promise.all([ports?.to?.sink.close(), ports?.dlq?.sink.close()]);
      this.#outages.clear();
    }
  }

  /** The sinks come first, so that no group is joined for messages that would have nowhere to go. */
  async #open({ source, to, dlq }: Ports): Promise<boolean> {
    const { stopping } = this.#controls;
    for (const [role, port] of [
      ["to", to?.sink],
      ["dlq", dlq?.sink],
      ["from", source],
    ] as const) {
      // A stop does not wait for a connection attempt. Closing the port ends that.
      if (port) await this.#persist(role, () => untilAborted(port.open(), stopping));
    }
    return !stopping.aborted;
  }

  /** Once the source has ended. Dead letters come first, so that no result is seen without them. */
  async #publish({ to, dlq, watermark }: Ports): Promise<boolean> {
    if (!(await this.#persist("dlq", async () => dlq?.sink.publish?.()))) return false;
    if (!(await this.#persist("to", async () => to?.sink.publish?.()))) return false;
    if (!this.#controls.stopping.aborted) return this.#persist("from", async () => watermark?.release());
    // A stop during the publishing has not undone it, and without its mark the next run would publish it again.
    await watermark?.release();
    return true;
  }

  /** Tries through outages. False if the route was stopped first. */
  async #persist(role: Role, step: () => Promise<unknown>): Promise<boolean> {
    const { stopping } = this.#controls;
    const events = this.#transportEvents(role);
    for (const backoff = new Backoff(); !stopping.aborted; await backoff.wait(stopping)) {
      try {
        await step();
        events.recovered();
        return true;
      } catch (error) {
        if (!(error instanceof WeirError && error.retryable)) throw error;
        if (!stopping.aborted) events.outage(error);
      }
    }
    return false;
  }

  async #runLoop({ source, to, dlq }: Ports): Promise<void> {
    const { params, idScope = this.name } = this.#settings;
    const shared = { blockages: this.#blockages, events: this.#events, now: this.#now };
    const courier = new Courier({ to, dlq }, { ...shared, route: this.name, params });
    const judge = () => this.#judge;
    this.#loop = new Loop({
      ...shared,
      idScope,
      source,
      judge,
      courier,
      fetcher: new SchemaFetcher(this.#events, this.#controls.stopping),
      holds: this.#holds,
      supervisor: this.#supervisor,
      controls: this.#controls,
    });
    this.#phase = "running";
    this.#failure = undefined;
    this.#events.info(this.#controls.paused ? "paused" : "running");
    await this.#loop.run();
  }

  #blocked(blockage: Blockage): void {
    const { origin, position, cause, halts, error } = blockage;
    // A sink's, a registry's or a function's failure is reported where it is retried.
    if (error === undefined || error.code === "invalid_input")
      this.#events.held(origin, position, cause, halts);
    if (!halts || !this.#settings.untilIdle) return;
    this.#endedBy ??= blockage;
    this.stop();
    if (error) this.abandon();
  }

  #transportEvents(role: Role): TransportEvents {
    const events = this.#events;
    return {
      outage: (error) => {
        this.#outages.set(role, error);
        events.failure(role, error);
      },
      recovered: () => {
        if (this.#outages.delete(role)) events.recovered(role);
      },
      info: (message) => events.info(message),
      warning: (message) => events.warning(message),
      lag: (origin, messages) => events.lag(origin, messages),
      backlog: (origin, backlog) => events.backlog(origin, backlog),
    };
  }
}
