import type { CompiledContract } from "../contract/compiled-contract.js";
import { messageOf, WeirError } from "../errors/weir-error.js";
import { describeBreach } from "../quality/describe-breach.js";
import type { BreachChange } from "../quality/events.js";
import type { Series } from "../quality/series.js";
import { describePlace } from "../transport/place.js";
import type { Batch, Origin, Position } from "../transport/ports.js";
import type { Backlog } from "../transport/transport.js";
import {
  type ContractRef,
  DEAD_LETTER_REASONS,
  type DeadLetterReason,
  OUTCOME_KINDS,
  type Outcome,
  type OutcomeKind,
  SHADOW_RESULTS,
  type ShadowOutcome,
} from "../value/outcome.js";
import { ROLES, type Role, type RouteEvents } from "./events.js";
import type { Log } from "./log.js";
import type { Metrics } from "./metrics.js";
import { OutcomeCounts, UNKNOWN } from "./outcome-counts.js";
import { PendingCounts } from "./quality-metrics.js";
import type { Buckets } from "./route-histogram.js";

/** Turns one route's events into metrics and log lines. Neither ever holds anything of a message. */
export class RouteTelemetry implements RouteEvents {
  readonly totals = Object.fromEntries(OUTCOME_KINDS.map((kind) => [kind, 0])) as Record<OutcomeKind, number>;
  readonly #route: string;
  readonly #metrics: Metrics;
  readonly #log: Log;
  readonly #now: () => number;
  readonly #age: Buckets;
  readonly #duration: Buckets;
  readonly #onBreach: (change: BreachChange) => void;
  readonly #counts = new PendingCounts();
  readonly #outcomes = new OutcomeCounts();
  readonly #backlogs = new Map<string, { origin: Origin; backlog: Backlog }>();
  readonly #lags = new Map<string, { origin: Origin; messages: number }>();
  #info: Record<string, string>[] = [];

  constructor(
    route: string,
    metrics: Metrics,
    log: Log,
    now: () => number,
    onBreach: (change: BreachChange) => void,
  ) {
    this.#onBreach = onBreach;
    this.#route = route;
    this.#metrics = metrics;
    this.#log = log;
    this.#now = now;
    this.#age = metrics.messageAge.of(route);
    this.#duration = metrics.batchDuration.of(route);
    // `rate` misses the first increase of a series that appears with it.
    for (const reason of DEAD_LETTER_REASONS) metrics.deadLetters.inc({ route, reason }, 0);
    for (const role of ROLES) metrics.deliveryErrors.inc({ route, role }, 0);
    metrics.truncated.inc({ route }, 0);
    this.#startAtZero({ name: null, version: null }, "invalid");
    this.#startAtZero({ name: null, version: null }, "skipped");
  }

  contractsInForce(
    contracts: readonly CompiledContract[],
    shadows: readonly CompiledContract[],
    isStaged = false,
  ): void {
    const route = this.#route;
    // Each reload makes new series, which would pile up where nothing scrapes.
    this.#counts.flush(this.#metrics, route);
    if (isStaged) {
      this.#counts.countVerdicts();
      this.#metrics.deliveryErrors.inc({ route, role: "function" }, 0);
    }
    for (const labels of this.#info) this.#metrics.contractInfo.remove(labels);
    this.#info = contracts.map(({ name, version, status, team = "" }) => ({
      route,
      contract: name,
      version,
      status,
      team,
    }));
    for (const labels of this.#info) this.#metrics.contractInfo.set(labels, 1);
    for (const { name, version } of contracts) {
      for (const kind of OUTCOME_KINDS) this.#startAtZero({ name, version }, kind);
      this.#startAtZero({ name, version: null }, "invalid");
    }
    for (const contract of shadows) {
      for (const result of SHADOW_RESULTS) this.#countShadow({ contract, result, errors: [] }, 0);
    }
  }

  settled({ origin, messages }: Batch, outcomes: readonly Outcome[], startedAt: number): void {
    const now = this.#now();
    this.#duration.observe(Math.max(0, now - startedAt) / 1000);
    // Clean messages share one outcome for each contract, so a run of them costs one increment.
    let runStart = 0;
    const invalid = new Map<DeadLetterReason | undefined, { first: number; count: number }>();
    for (let index = 0; index < outcomes.length; index++) {
      const outcome = outcomes[index] as Outcome;
      const timestamp = messages[index]?.timestamp ?? null;
      if (timestamp !== null) this.#age.observe(Math.max(0, now - timestamp) / 1000);
      if (outcomes[index + 1] === outcome) continue;
      const count = index + 1 - runStart;
      this.totals[outcome.kind] += count;
      this.#outcomes.add(outcome, count);
      const { shadow } = outcome.input ?? outcome;
      if (shadow) this.#countShadow(shadow, count);
      if (outcome.output?.shadow) this.#countShadow(outcome.output.shadow, count);
      if (outcome.kind === "invalid") {
        const alike = invalid.get(outcome.deadLetter);
        if (alike) alike.count += count;
        else invalid.set(outcome.deadLetter, { first: runStart, count });
      }
      runStart = index + 1;
    }
    for (const { first, count } of invalid.values())
      this.#logInvalid(outcomes[first] as Outcome, origin, messages[first]?.position ?? null, count);
  }

  truncated(origin: Origin, position: Position | null): void {
    this.#metrics.truncated.inc({ route: this.#route });
    const message = `the dead letter for ${describePlace(origin, position)} was too large and has no payload`;
    this.#sample("truncated", "error", `${message}. Copy the message from there before retention deletes it`);
  }

  held(origin: Origin, position: Position | null, cause: string, halts: boolean): void {
    const message = `${halts ? "halted" : "waiting"} at ${describePlace(origin, position)}: ${cause}`;
    this.#sample(`held ${describePlace(origin)}`, halts ? "error" : "warn", message);
  }

  failure(role: Role, { code, message, retryable }: WeirError): void {
    this.#metrics.deliveryErrors.inc({ route: this.#route, role });
    this.#sample(`${role} ${code}`, retryable ? "warn" : "error", message, { role, code, retrying: true });
  }

  recovered(role: Role): void {
    this.#sample(`${role} recovered`, "info", "recovered", { role });
  }

  halted(error: unknown): void {
    const detail = error instanceof WeirError ? { code: error.code } : { stack: (error as Error)?.stack };
    this.#log.write("error", `halted: ${messageOf(error)}`, { route: this.#route, ...detail });
  }

  lag(origin: Origin, messages: number | undefined): void {
    if (messages === undefined) {
      this.#metrics.lag.remove(this.#labelsOf(origin));
      this.#lags.delete(describePlace(origin));
      this.#backlogs.delete(describePlace(origin));
    } else this.#lags.set(describePlace(origin), { origin, messages });
  }

  backlog(origin: Origin, backlog: Backlog): void {
    this.#backlogs.set(describePlace(origin), { origin, backlog });
  }

  beforeScrape(): void {
    this.#outcomes.flush(this.#metrics, this.#route);
    this.#counts.flush(this.#metrics, this.#route);
    for (const { origin, messages } of this.#lags.values())
      this.#metrics.lag.set(this.#labelsOf(origin), messages);
    // The backlog of a paused route grows older without any event.
    const now = this.#now();
    for (const { origin, backlog } of this.#backlogs.values()) {
      const { oldestAt = now, retentionMs } = backlog;
      this.#metrics.backlogAge.set(this.#labelsOf(origin), Math.max(0, now - oldestAt) / 1000);
      if (retentionMs !== undefined) this.#metrics.retention.set(this.#labelsOf(origin), retentionMs / 1000);
    }
  }

  counted({ name, version }: ContractRef, series: Series, count: number): void {
    this.#counts.add(name ?? UNKNOWN, version ?? UNKNOWN, series, count);
  }

  breach(change: BreachChange): void {
    const { started, breach, contract, report } = change;
    const { name, version, team } = contract;
    const { threshold, rule, limit, value } = breach;
    const fields = { route: this.#route, contract: name, version, team, threshold, rule, limit };
    const message = `breach ${started ? "started" : "ended"}: ${describeBreach(breach, started)}`;
    if (started) this.#log.write("warn", message, { ...fields, value, violations: report.topViolations });
    else this.#log.write("info", message, fields);
    this.#onBreach(change);
  }

  info(message: string): void {
    this.#log.write("info", message, { route: this.#route });
  }

  warning(message: string): void {
    this.#log.write("warn", message, { route: this.#route });
  }

  #labelsOf({ address, partition }: Origin) {
    return { route: this.#route, source: address, partition: partition ?? "" };
  }

  #startAtZero({ name, version }: ContractRef, outcome: OutcomeKind): void {
    const labels = { route: this.#route, contract: name ?? UNKNOWN, version: version ?? UNKNOWN, outcome };
    this.#metrics.messages.inc(labels, 0);
  }

  #countShadow({ contract: { name, version }, result, errors }: ShadowOutcome, count: number): void {
    const labels = { route: this.#route, contract: name ?? UNKNOWN, version: version ?? UNKNOWN };
    this.#metrics.shadowMessages.inc({ ...labels, result }, count);
    if (result !== "newly_rejected") return;
    for (const { code, label: path, rule = "" } of errors)
      this.#metrics.shadowViolations.inc({ ...labels, code, path, rule }, count);
  }

  /** One message stands for the `count` of its batch that met the same fate. */
  #logInvalid(
    { contract: ref, findings, deadLetter, stage }: Outcome,
    origin: Origin,
    position: Position | null,
    count: number,
  ): void {
    const [route, contract, version] = [this.#route, ref.name ?? UNKNOWN, ref.version ?? UNKNOWN];
    const describe = (): [string, Record<string, unknown>] => {
      const violations = findings.slice(0, 5).map(({ code, label, rule }) => ({ code, path: label, rule }));
      const fate = deadLetter === undefined ? "is invalid" : "was dead-lettered";
      const fields = { route, contract, version, reason: deadLetter, stage, violations };
      return [`the message at ${describePlace(origin, position)} ${fate}`, fields];
    };
    this.#log.sample(`${route} ${deadLetter}`, "warn", describe, count);
  }

  #sample(kind: string, level: "info" | "warn" | "error", message: string, fields: object = {}): void {
    this.#log.sample(`${this.#route} ${kind}`, level, () => [message, { route: this.#route, ...fields }]);
  }
}
