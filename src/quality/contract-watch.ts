import { isDeepStrictEqual } from "node:util";
import type { CompiledContract } from "../contract/compiled-contract.js";
import type { Quality } from "../contract/format/quality.js";
import { Breaches } from "./breaches.js";
import { Breaker } from "./breaker.js";
import { describeBreach } from "./describe-breach.js";
import type { QualityEvents } from "./events.js";
import { Meter } from "./meter.js";
import type { Readings } from "./readings.js";
import { RecentKeys } from "./recent-keys.js";
import { type QualityReport, reportOf } from "./report.js";
import { addTo, type Counts } from "./series.js";
import { Scales, Tally } from "./tally.js";
import {
  type Breach,
  breachesIn,
  breachOf,
  latencyTargets,
  SILENCE,
  settingsOf,
  type Threshold,
  thresholdsOf,
} from "./thresholds.js";
import { Window } from "./window.js";

/** One contract as a route has it. */
export interface Terms {
  /** Its thresholds hold for all versions. */
  readonly leading: CompiledContract;
  readonly versions: readonly CompiledContract[];
  /** It judges after the transforms. */
  readonly isOutput: boolean;
  readonly mode: "enforce" | "observe";
  /** The source keeps what the route does not read. */
  readonly canWait: boolean;
}

/** What follows from the terms. A reload replaces it, and keeps what it can of the old. */
interface Plan extends Terms {
  readonly settings: Quality;
  readonly thresholds: readonly Threshold[];
  readonly scales: Scales;
  readonly window: Window;
}

function planOf(terms: Terms, old: Plan | undefined): Plan {
  const settings = settingsOf(terms.leading.definition);
  const { duplicates, window } = settings;
  const oldKeys = old?.scales.keys;
  const keys =
    duplicates && (oldKeys?.capacity === duplicates.remember ? oldKeys : new RecentKeys(duplicates.remember));
  return {
    ...terms,
    settings,
    thresholds: thresholdsOf(terms.leading.definition),
    scales: new Scales(latencyTargets(settings), keys, window),
    window: old?.window.length === window ? old.window : new Window(window),
  };
}

/** The window, the breaches and the pause of one contract on one route. */
export class ContractWatch {
  readonly breaker = new Breaker();
  readonly #events: QualityEvents;
  readonly #breaches = new Breaches();
  #plan: Plan;
  #lastMessageAt: number;
  /** Later than the last message, if the route stood still since. */
  #quietSince: number;
  #heardSinceTick = false;
  #wholeRun: Map<string, number> | undefined;

  constructor(terms: Terms, events: QualityEvents, now: number) {
    this.#events = events;
    this.#lastMessageAt = this.#quietSince = now;
    this.#plan = planOf(terms, undefined);
    this.#putInForce();
  }

  get plan(): Pick<Plan, "leading" | "settings" | "thresholds" | "mode" | "isOutput"> {
    return this.#plan;
  }

  get lastMessageAt(): number {
    return this.#lastMessageAt;
  }

  report(now: number): QualityReport {
    return reportOf(this.#plan.window.countsAt(now), this.#breaches.open);
  }

  /** The counts from the first call on, which no window drops. From then, a key repeats however late it comes. */
  wholeRun(): Counts {
    this.#wholeRun ??= new Map();
    return this.#wholeRun;
  }

  reload(terms: Terms, now: number): void {
    const old = this.#plan;
    const plan = planOf(terms, old);
    this.#tell(this.#breaches.endAllBut(plan.thresholds), false, now);
    this.#plan = plan;
    // An edit to another contract, or to the configuration, is no cure for this one.
    const definitionsOf = ({ leading, versions }: Terms) =>
      [leading, ...versions].map(({ definition }) => ({ ...definition, uri: undefined }));
    if (!isDeepStrictEqual(definitionsOf(old), definitionsOf(plan))) this.breaker.reset();
    this.#putInForce();
  }

  /** The route no longer has the contract. */
  close(now: number): void {
    this.#tell(this.#breaches.endAllBut([]), false, now);
  }

  tally(readings: Readings, now: number): Tally {
    const { scales, settings } = this.#plan;
    const endless =
      this.#wholeRun && new Scales(latencyTargets(settings), scales.keys, Number.POSITIVE_INFINITY);
    return new Tally(endless ?? scales, readings, now);
  }

  /** `producedAt` is the timestamp of the batch's first message. */
  settle(tally: Tally, producedAt: number | null, now: number): void {
    const { leading, window, thresholds } = this.#plan;
    const { name } = leading;
    const counts = tally.close((version, series, count) =>
      this.#events.counted({ name, version }, series, count),
    );
    window.add(counts, now);
    if (this.#wholeRun) for (const [key, count] of counts) addTo(this.#wholeRun, key, count);
    this.#lastMessageAt = this.#quietSince = now;
    this.#heardSinceTick = true;

    const trip = this.breaker.add(counts, producedAt, now);
    const past = [...(trip?.breaches ?? []), ...breachesIn(window.countsAt(now), thresholds)];
    this.#tell(this.#breaches.endSilence(), false, now);
    this.#tell(this.#breaches.see(past, now), true, now);
  }

  /** What time alone changes. A route that is not `running` may be the reason that nothing arrives. */
  tick(running: boolean, now: number): void {
    const { window, thresholds, settings } = this.#plan;
    const stalled = !running && !this.#heardSinceTick;
    this.#heardSinceTick = false;
    if (stalled) {
      this.#breaches.hold(now);
      this.#quietSince = now;
    }
    const counts = window.countsAt(now);
    const silence = (now - this.#quietSince) / 1000;
    const silent = thresholds.filter(({ threshold, limit }) => threshold === SILENCE && silence > limit);
    const past = [...breachesIn(counts, thresholds), ...silent.map((each) => breachOf(each, silence))];
    this.#tell(this.#breaches.see(past, now), true, now);
    this.#tell(this.#breaches.endUnseenSince(now - window.length), false, now);

    this.breaker.watchDrain(counts, stalled, now);
    const { trip } = this.breaker;
    if (trip && now - trip.at >= (settings.cool_down ?? Number.POSITIVE_INFINITY)) this.breaker.reset();
  }

  /** Why the contract pauses the route, if it does. */
  get pauseCause(): string | undefined {
    const [breach] = this.breaker.trip?.breaches ?? [];
    return breach && `${this.#plan.leading.name} is in breach: ${describeBreach(breach)}`;
  }

  #putInForce(): void {
    const { leading, versions, settings, thresholds, scales, mode, canWait } = this.#plan;
    const { name } = leading;
    const pauses = settings.on_breach === "pause" && mode === "enforce";
    if (pauses && !canWait) {
      this.#events.warning(`a breach of ${name} will not pause the route, whose source would drop messages`);
    }
    this.breaker.arm(pauses && canWait ? thresholds : [], settings.window);

    const measured = scales.series.filter(({ measure }) => measure !== "duplicates" || scales.keys);
    for (const series of measured) this.#events.counted({ name, version: null }, series, 0);
    for (const contract of versions) {
      for (const series of [...measured, ...new Meter(contract).series])
        this.#events.counted(contract, series, 0);
    }
  }

  #tell(breaches: readonly Breach[], started: boolean, at: number): void {
    for (const breach of breaches) {
      const { leading: contract, mode } = this.#plan;
      const paused = this.breaker.trip !== undefined;
      this.#events.breach({ started, breach, contract, mode, paused, report: this.report(at), at });
    }
  }
}
