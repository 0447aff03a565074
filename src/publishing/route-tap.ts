import { randomUUID } from "node:crypto";
import { hostname } from "node:os";
import { describeBreach } from "../quality/describe-breach.js";
import type { BreachChange } from "../quality/events.js";
import { violationKey } from "../quality/report.js";
import { addTo } from "../quality/series.js";
import type { StoredBreach } from "../store/quality-history.js";
import type { RouteEvents } from "../telemetry/events.js";
import { type ContractRef, type Outcome, partsOf } from "../value/outcome.js";
import type { Finding } from "../value/violation.js";
import type { Unsaved } from "./unsaved.js";

/** As in metrics. */
const UNKNOWN = "unknown";

interface Seen extends Pick<Finding, "code" | "label" | "rule" | "severity"> {
  readonly firstSeen: number;
  version: string | null;
  lastSeen: number;
  count: number;
  /** Of those, how many were in messages that a quality report counts. */
  measured: number;
}

interface Sheet {
  readonly counts: Map<string, number>;
  readonly causes: Map<string, Seen>;
}

/** Counts one route's events in memory. It keeps nothing of a message, and never waits. */
export class RouteTap {
  readonly #route: string;
  readonly #unsaved: Unsaved;
  readonly #periodMs: number;
  readonly #now: () => number;
  readonly #teams = new Map<string, string | undefined>();
  readonly #breaches = new Map<string, StoredBreach>();
  readonly #sheets = new Map<string | null, Sheet>();
  #periodStart = 0;

  constructor(route: string, unsaved: Unsaved, periodMs: number, now: () => number) {
    this.#route = route;
    this.#unsaved = unsaved;
    this.#periodMs = periodMs;
    this.#now = now;
  }

  /** The same events, which this hears too. */
  around(events: RouteEvents): RouteEvents {
    const heard: Partial<RouteEvents> = {
      contractsInForce: (contracts, shadows, isStaged) => {
        for (const { name, team } of contracts.toReversed()) this.#teams.set(name, team);
        events.contractsInForce(contracts, shadows, isStaged);
      },
      settled: (batch, outcomes, startedAt) => {
        this.#settled(outcomes);
        events.settled(batch, outcomes, startedAt);
      },
      counted: (contract, series, count) => {
        if (count > 0) addTo(this.#sheetOf(contract, this.#now()).counts, series.key, count);
        events.counted(contract, series, count);
      },
      breach: (change) => {
        this.#breach(change);
        events.breach(change);
      },
    };
    return new Proxy(events, {
      get(target, key: keyof RouteEvents) {
        const member: unknown = heard[key] ?? target[key];
        return typeof member === "function" ? member.bind(target) : member;
      },
    });
  }

  /** Hands over what it has counted. */
  drain(): void {
    const [route, from] = [this.#route, this.#periodStart];
    for (const [name, { counts, causes }] of this.#sheets) {
      const subject = { route, contract: name ?? UNKNOWN, team: this.#teams.get(name ?? UNKNOWN) };
      for (const { label, version, measured, ...cause } of causes.values()) {
        this.#unsaved.addSighting({ ...subject, ...cause, path: label, version: version ?? UNKNOWN });
        addTo(counts, violationKey({ ...cause, label } as Finding & typeof cause), measured);
      }
      if (name !== null && counts.size > 0)
        this.#unsaved.addPeriod({ ...subject, from, until: from + this.#periodMs, counts: [...counts] });
    }
    this.#sheets.clear();
  }

  /** This replica's breaches end with it. */
  endBreaches(): void {
    for (const breach of this.#breaches.values())
      this.#unsaved.addBreach({ ...breach, endedAt: this.#now() });
    this.#breaches.clear();
  }

  #settled(outcomes: readonly Outcome[]): void {
    const now = this.#now();
    for (let row = 0; row < outcomes.length; row++) {
      const outcome = outcomes[row] as Outcome;
      if (outcome.findings.length > 0 || outcome.input?.findings.length) this.#note(partsOf(outcome), now);
    }
  }

  #note(parts: readonly Outcome[], now: number): void {
    for (const { kind, contract, findings } of parts) {
      if (findings.length === 0) continue;
      const { causes } = this.#sheetOf(contract, now);
      for (const { code, label, rule, severity } of findings) {
        const key = `${severity} ${code} ${rule}\0${label}`;
        let seen = causes.get(key);
        if (!seen) {
          seen = {
            code,
            label,
            rule,
            severity,
            version: null,
            firstSeen: now,
            lastSeen: now,
            count: 0,
            measured: 0,
          };
          causes.set(key, seen);
        }
        seen.version = contract.version;
        seen.lastSeen = now;
        seen.count++;
        if (kind === "invalid" || kind === "warned") seen.measured++;
      }
    }
  }

  #sheetOf({ name }: ContractRef, now: number): Sheet {
    // Periods start at the same moments on every replica, so that their counts can be summed.
    const start = now - (now % this.#periodMs);
    if (start !== this.#periodStart) this.drain();
    this.#periodStart = start;
    let sheet = this.#sheets.get(name);
    if (!sheet) {
      sheet = { counts: new Map(), causes: new Map() };
      this.#sheets.set(name, sheet);
    }
    return sheet;
  }

  #breach({ started, breach, contract, at }: BreachChange): void {
    const { threshold, rule = null, limit, value } = breach;
    const key = JSON.stringify([contract.name, threshold, rule]);
    const open = this.#breaches.get(key);
    this.#breaches.delete(key);
    if (open) this.#unsaved.addBreach({ ...open, endedAt: at });
    if (!started) return;
    const stored = {
      ...{ id: randomUUID(), route: this.#route, host: hostname() },
      ...{ contract: contract.name, version: contract.version, team: contract.team },
      ...{
        threshold,
        rule,
        limit,
        value,
        summary: describeBreach(breach, true),
        startedAt: at,
        endedAt: null,
      },
    };
    this.#breaches.set(key, stored);
    this.#unsaved.addBreach(stored);
  }
}
