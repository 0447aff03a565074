import type { CompiledContract } from "../contract/compiled-contract.js";
import type { ContractWatch } from "../quality/contract-watch.js";
import type { Readings } from "../quality/readings.js";
import { RouteQuality } from "../quality/route-quality.js";
import type { RouteEvents } from "../telemetry/events.js";
import type { Batch } from "../transport/ports.js";
import type { Outcome } from "../value/outcome.js";
import type { Controls } from "./controls.js";
import type { Judge } from "./judge.js";

/** How often silence, the end of a breach and a cool-down are looked for. */
export const TICK_MS = 1000;

interface Settings {
  readonly events: RouteEvents;
  readonly untilIdle: boolean;
  readonly canWait?: boolean;
}

/** Watches a route's quality, and pauses the route while a breach asks for it. */
export class Supervisor {
  readonly #quality: RouteQuality;
  readonly #outputQuality: RouteQuality;
  readonly #controls: Controls;
  readonly #settings: Settings;
  readonly #now: () => number;

  constructor(controls: Controls, settings: Settings, now: () => number) {
    this.#quality = new RouteQuality(settings.events, now);
    this.#outputQuality = new RouteQuality(settings.events, now, "output");
    this.#controls = controls;
    this.#settings = settings;
    this.#now = now;
  }

  get watches(): readonly ContractWatch[] {
    return [...this.#quality.watches, ...this.#outputQuality.watches];
  }

  /** Nobody is there to resume a run that was to end when idle, so a pause ends it. */
  get endedRun(): boolean {
    return this.#settings.untilIdle && this.#controls.breach !== undefined;
  }

  setJudge(judge: Judge): void {
    const now = this.#now();
    const { mode, transforms } = judge.policy;
    const termsOf = (leaders: CompiledContract[], inForce: CompiledContract[], isOutput: boolean) =>
      leaders.map((leading) => ({
        leading,
        versions: inForce.filter(({ name }) => name === leading.name),
        isOutput,
        mode,
        canWait: this.#settings.canWait ?? true,
      }));
    const outputs = judge.outputVersions(now);
    this.#quality.setTerms(termsOf(judge.leadingVersions(now), judge.inputVersions(now), false));
    this.#outputQuality.setTerms(termsOf(outputs, outputs, true));
    if (mode === "observe" && transforms?.steps.length)
      this.#settings.events.warning(
        "the route observes, so its transforms change and filter nothing that it forwards",
      );
    this.#steer("a reload has ended the pause for a breach");
  }

  settled({ messages }: Batch, outcomes: readonly Outcome[], readings: Readings): void {
    this.#quality.settled(messages, outcomes, readings);
    if (this.#outputQuality.watches.length > 0)
      this.#outputQuality.settled(messages, outcomes, readings.ofOutput);
    this.#steer();
  }

  tick(running: boolean): void {
    this.#quality.tick(running);
    this.#outputQuality.tick(running);
    this.#steer("the cool-down has ended the pause for a breach");
  }

  resume(drain: boolean): void {
    if (drain) this.#settings.events.info("draining: the messages that are waiting will not pause the route");
    this.#quality.resume(drain);
    this.#outputQuality.resume(drain);
    this.#steer();
  }

  #steer(whyResumed?: string): void {
    const cause = this.#quality.pauseCause ?? this.#outputQuality.pauseCause;
    if (cause === this.#controls.breach || this.endedRun) return;
    const { events } = this.#settings;
    this.#controls.setBreach(cause);
    if (cause !== undefined) events.warning(`${this.endedRun ? "stopping" : "paused"}: ${cause}`);
    else if (whyResumed !== undefined) events.info(whyResumed);
    if (this.endedRun) this.#controls.stop();
  }
}
