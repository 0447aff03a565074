import { hash } from "node:crypto";
import type { Severity } from "../value/violation.js";
import type { AuditLog } from "./audit-log.js";
import type { Change } from "./change.js";
import { defineKind, type Page, type PageQuery } from "./kind.js";
import type { Records } from "./records.js";

export const VIOLATION_STATES = ["open", "acknowledged", "resolved"] as const;
export type ViolationState = (typeof VIOLATION_STATES)[number];

/** Violations with one cause, in the words of metric labels: nothing here comes from a message. */
export interface Sighting {
  readonly route: string;
  readonly contract: string;
  readonly code: string;
  readonly path: string;
  readonly rule?: string | undefined;
  readonly severity: Severity;
  /** The version and its owner when it was last seen. They are no part of the cause. */
  readonly version: string;
  readonly team?: string | undefined;
  readonly count: number;
  readonly firstSeen: number;
  readonly lastSeen: number;
}

export interface StoredViolation extends Sighting {
  readonly id: string;
  readonly state: ViolationState;
  /** How often it came back after it was resolved. */
  readonly reopened: number;
  /** The last time that a person set the state. */
  readonly decision?: { readonly by: string; readonly at: number; readonly note?: string | undefined };
}

const FILTERS = ["contract", "route", "team", "state"] as const;

export interface ViolationQuery
  extends PageQuery,
    Partial<Record<(typeof FILTERS)[number], string | undefined>> {}

const VIOLATIONS = defineKind<StoredViolation>("violation");

export const causeId = ({ route, contract, code, path, rule, severity }: Sighting): string =>
  hash("sha256", JSON.stringify([route, contract, code, path, rule, severity])).slice(0, 24);

export function summed<T extends Sighting>(known: T, seen: Sighting): T {
  const { version, team, lastSeen } = seen.lastSeen >= known.lastSeen ? seen : known;
  const firstSeen = Math.min(known.firstSeen, seen.firstSeen);
  return { ...known, version, team, count: known.count + seen.count, firstSeen, lastSeen };
}

export class Violations {
  readonly #records: Records;
  readonly #log: AuditLog;
  readonly #now: () => number;

  constructor(records: Records, log: AuditLog, now: () => number) {
    this.#records = records;
    this.#log = log;
    this.#now = now;
  }

  /** By id, which keeps pages steady while the counts move. */
  list(query: ViolationQuery = {}): Promise<Page<StoredViolation>> {
    const where = (found: StoredViolation) =>
      FILTERS.every((key) => (query[key] ?? found[key]) === found[key]);
    return this.#records.list(VIOLATIONS, { limit: query.limit, cursor: query.cursor, where });
  }

  get(id: string): Promise<StoredViolation | undefined> {
    return this.#records.get(VIOLATIONS, [id]);
  }

  /** Undefined if there is none with this id. */
  setState(
    id: string,
    state: ViolationState,
    actor: string,
    note?: string,
  ): Promise<StoredViolation | undefined> {
    return this.#records.change(async (change) => {
      const known = await change.get(VIOLATIONS, [id]);
      if (!known || (known.state === state && (note ?? known.decision?.note) === known.decision?.note))
        return known;
      const decided = { ...known, state, decision: { by: actor, at: this.#now(), note } };
      const { contract, version, team, route, code, path } = known;
      change.put(VIOLATIONS, [id], decided);
      await this.#log.appendTo(change, {
        ...{ actor, action: state === "open" ? "reopened" : state, contract, version, team, route },
        details: { violation: id, code, path, ...(note !== undefined && { note }) },
      });
      return decided;
    });
  }

  async addTo(change: Change, sightings: readonly Sighting[]): Promise<void> {
    await change.getAll(
      VIOLATIONS,
      sightings.map((seen) => [causeId(seen)]),
    );
    for (const seen of sightings) {
      const id = causeId(seen);
      const known = await change.get(VIOLATIONS, [id]);
      const sum: StoredViolation = known ? summed(known, seen) : { id, ...seen, state: "open", reopened: 0 };
      // A replica may report late what it saw before the fix.
      const isBack = sum.state === "resolved" && seen.lastSeen > (sum.decision?.at ?? 0);
      change.put(VIOLATIONS, [id], isBack ? { ...sum, state: "open", reopened: sum.reopened + 1 } : sum);
    }
  }

  prune(before: number): Promise<number> {
    const where = ({ lastSeen, decision }: StoredViolation) => Math.max(lastSeen, decision?.at ?? 0) < before;
    return this.#records.prune(VIOLATIONS, { where });
  }
}
