// A run is one route whose source ends, and an account of what became of it.

import { randomBytes, randomUUID } from "node:crypto";
import { WeirError } from "../errors/weir-error.js";
import type { BreachChange } from "../quality/events.js";
import { type Expectations, expectationsOf } from "../route/expectations.js";
import type { Judge } from "../route/judge.js";
import { Route } from "../route/route.js";
import { idScopeOf } from "../route/run-params.js";
import type { Wiring } from "../route/wiring.js";
import type { Store } from "../store/store.js";
import { NO_EVENTS, type RouteEvents } from "../telemetry/events.js";
import { AskedToWait } from "../transport/asked-to-wait.js";
import { describePlace } from "../transport/place.js";
import { type Check, diagnose } from "./diagnose.js";
import { DryRun } from "./dry-run.js";
import { endingOf } from "./ending.js";
import type { RefusalCount } from "./refusal-counts.js";
import { type Collect, RefusedRecord } from "./rejections.js";
import { RunMark } from "./run-mark.js";
import { type Connector, connectorOfRun } from "./run-ports.js";
import { breachesOf, qualityOf, RunTally } from "./run-tally.js";
import type { OnViolation, RunHandle, RunRecorder, RunRequest, RunSummary, RunTrigger } from "./summary.js";
import { Watchdog } from "./watchdog.js";
import { watermarkOf } from "./watermark.js";

/** What the configuration says of a run. */
export interface RunPlan {
  readonly name: string;
  readonly wiring: Wiring;
  readonly paused: boolean;
  readonly canWait: boolean;
  readonly onViolation: OnViolation;
  readonly giveUpAfterMs: number;
}

export interface RunSettings extends Omit<RunRequest, "params"> {
  readonly judge: Judge;
  readonly team: string | null;
  readonly trigger: RunTrigger;
  readonly startedBy?: string | null | undefined;
  readonly events: RouteEvents;
  /** How long the batches in flight get after a cancel. */
  readonly finishWithinMs: number;
  /** Keeps the watermark. */
  readonly store?: Store | undefined;
  readonly recorder?: RunRecorder | undefined;
  readonly collect?: Collect | undefined;
}

export class Run implements RunHandle {
  readonly route: Route;
  readonly finished: Promise<RunSummary>;
  /** What a dry run's sinks say of themselves. */
  checks: readonly Check[] = [];
  /** Those of the whole run, once it has ended. */
  breaches: readonly BreachChange[] = [];
  /** What made it fail. Unlike the summary's error, it may quote a record. */
  failure: unknown;
  readonly #plan: RunPlan;
  readonly #settings: RunSettings;
  readonly #expected: Expectations;
  readonly #tally = new RunTally();
  readonly #dry: DryRun | undefined;
  readonly #mark: RunMark | undefined;
  readonly #watchdog: Watchdog;
  readonly #connector: Connector;
  #begin: () => void = () => {};
  #startedAt = Date.now();
  #id = "";
  #haltedBy: string | undefined;
  #result: RunSummary | undefined;

  /** Does no I/O. Throws a WeirError if the run cannot be made as it is asked for. */
  constructor(plan: RunPlan, settings: RunSettings) {
    const { name, wiring, onViolation, canWait } = plan;
    const { judge, events, store, collect, dryRun: isDry = false, fullRefresh, limit } = settings;
    this.#plan = plan;
    this.#settings = settings;
    const expected = expectationsOf(judge, Date.now());
    this.#expected = expected;
    const info = (message: string): void => events.info(message);
    const kept = watermarkOf(wiring, { store, readOnly: isDry, fullRefresh, info });
    const mark = kept && new RunMark(kept);
    this.#mark = mark;
    if (isDry) mark?.pin();
    this.#dry = isDry
      ? new DryRun(wiring, limit, (record) => judge.redactOutput(record, Date.now()))
      : undefined;
    const warn = (message: string): void => events.warning(message);
    const isAllRejected = (): boolean => this.#tally.isAllRejected;
    const terms = { onViolation, isDry, expected, mark, collect, warn, isAllRejected };
    this.#connector = connectorOfRun(this.#dry?.wiring ?? wiring, terms);
    const paused = plan.paused && !isDry;
    const rebuilds = wiring.replaces || (fullRefresh && mark !== undefined);
    this.route = new Route({
      name,
      idScope: idScopeOf(name, wiring.runParams, rebuilds ? randomUUID() : undefined),
      params: wiring.runParams?.stored,
      connect: this.#connector.connect,
      judge,
      paused,
      canWait,
      untilIdle: true,
      events: this.#hear(events),
    });
    this.#watchdog = new Watchdog(this.route, {
      giveUpAfterMs: plan.giveUpAfterMs,
      finishWithinMs: settings.finishWithinMs,
    });
    this.finished = new Promise((resolve) => {
      this.#begin = () => resolve(this.#runRecorded());
    });
  }

  /** Once. Gives `finished`. */
  start(): Promise<RunSummary> {
    this.#begin();
    return this.finished;
  }

  /** A second call gives up on the batches in flight at once. */
  cancel(): void {
    this.#watchdog.cancel();
  }

  get sample(): readonly unknown[] {
    return this.#dry?.sample ?? [];
  }

  get refusals(): readonly RefusalCount[] {
    return this.#tally.refusals.top;
  }

  summary(): RunSummary {
    if (this.#result) return this.#result;
    const { name, wiring, onViolation } = this.#plan;
    const { team, trigger, startedBy = null, dryRun = false } = this.#settings;
    const waitsFor = this.#watchdog.cause;
    return {
      ...{ id: this.#id, pipeline: name, team, status: "running", trigger, startedBy, dryRun },
      params: wiring.context.params ?? {},
      from: wiring.from.endpoint.address,
      to: wiring.to?.endpoint.address ?? null,
      dlq: (onViolation !== "halt" && wiring.dlq?.endpoint.address) || null,
      startedAt: new Date(this.#startedAt).toISOString(),
      finishedAt: null,
      durationMs: Date.now() - this.#startedAt,
      ...this.#tally.figures,
      quality: this.route.watches.map(qualityOf),
      watermark: this.#mark?.places ?? null,
      error: waitsFor === undefined ? null : { code: "unavailable", message: waitsFor },
    };
  }

  async #runRecorded(): Promise<RunSummary> {
    this.#startedAt = Date.now();
    const time = new Date(this.#startedAt).toISOString().replace(/\D/g, "");
    this.#id = `${time.slice(0, 8)}-${time.slice(8)}-${randomBytes(4).toString("hex")}`;
    const ended = this.#run();
    if (!this.#dry)
      await this.#settings.recorder?.(
        () => this.summary(),
        ended,
        () => this.cancel(),
      );
    return ended;
  }

  async #run(): Promise<RunSummary> {
    const { route } = this;
    for (const watch of route.watches) watch.wholeRun();
    const { from, context } = this.#plan.wiring;
    if (this.#settings.fullRefresh && context.extent === undefined)
      this.#settings.events.warning(
        `a full refresh changes nothing: ${from.endpoint.address} has no watermark`,
      );
    const checking = this.#dry && diagnose(this.#plan.wiring, ["to", "dlq"], this.#expected);
    const outcome = await this.#watchdog.watch(route.run()).catch((error: unknown) => {
      if (error instanceof RefusedRecord) return "halted";
      this.failure = error;
      return "failed";
    });
    this.checks = (await checking) ?? [];
    const failed = this.checks.find(({ status }) => status === "failed");
    if (!route.complete) this.failure = this.#watchdog.failure ?? this.failure;
    if (failed) this.failure ??= new WeirError("invalid_config", `${failed.role}: ${failed.message}`);
    const pauseCause =
      route.watches.find((watch) => watch.pauseCause)?.pauseCause ?? "a breach ended the run";
    const haltedBy = outcome === "halted" ? (this.#haltedBy ?? pauseCause) : undefined;
    const summary = this.summary();
    this.#result = {
      ...summary,
      finishedAt: new Date(this.#startedAt + summary.durationMs).toISOString(),
      ...endingOf(summary, {
        failure: this.failure,
        haltedBy,
        isComplete: route.complete,
        staging: this.#connector.staging(),
        spared: this.#connector.spared(),
      }),
    };
    if (route.complete || outcome === "halted") this.breaches = route.watches.flatMap(breachesOf);
    if (!this.#isLive) for (const change of this.breaches) this.#settings.events.breach(change);
    return this.#result;
  }

  /** A pipe may stay open for days, so its breaches are told as they happen. Others are told for the whole run. */
  get #isLive(): boolean {
    return this.#plan.wiring.context.extent === "once";
  }

  #hear(events: RouteEvents): RouteEvents {
    const names = Object.keys(NO_EVENTS) as (keyof RouteEvents)[];
    return {
      ...(Object.fromEntries(
        names.map((name) => [name, events[name].bind(events)]),
      ) as unknown as RouteEvents),
      settled: (batch, outcomes, startedAt) => {
        this.#tally.add(outcomes);
        this.#watchdog.progressed();
        events.settled(batch, outcomes, startedAt);
      },
      held: (origin, position, cause, halts) => {
        if (halts) this.#haltedBy ??= `halted at ${describePlace(origin, position)}: ${cause}`;
        events.held(origin, position, cause, halts);
      },
      breach: (change) => {
        if (this.#isLive) events.breach(change);
      },
      failure: (role, error) => {
        if (error instanceof AskedToWait) this.#watchdog.excuse(error.waitMs);
        if (!(error instanceof RefusedRecord)) events.failure(role, error);
      },
    };
  }
}
