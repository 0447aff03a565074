import type { Change } from "./change.js";
import { defineKind, type Page, type PageQuery } from "./kind.js";
import type { Records } from "./records.js";

/** Who did what. It holds nothing of any message. */
export interface Deed {
  readonly actor: string;
  /** One word in the past tense: published, activated, deprecated, retired, paused, resumed, replayed… */
  readonly action: string;
  readonly contract?: string | undefined;
  readonly version?: string | undefined;
  /** The contract's owner. */
  readonly team?: string | undefined;
  readonly route?: string | undefined;
  readonly details?: Readonly<Record<string, string | number | boolean | null>> | undefined;
}

export interface LogEntry extends Deed {
  /** From 1, in the order of the commits, with no gaps. */
  readonly number: number;
  /** Milliseconds since 1970, as every time in a store is. */
  readonly at: number;
}

const FILTERS = ["contract", "route", "team", "actor", "action"] as const;

export interface LogQuery extends PageQuery, Partial<Record<(typeof FILTERS)[number], string | undefined>> {
  readonly where?: ((entry: LogEntry) => boolean) | undefined;
}

const ENTRIES = defineKind<LogEntry>("log");
const COUNTERS = defineKind<number>("counter");

export class AuditLog {
  readonly #records: Records;
  readonly #now: () => number;

  constructor(records: Records, now: () => number) {
    this.#records = records;
    this.#now = now;
  }

  /** For what happens outside the store, such as a pause or a replay. */
  append(deed: Deed): Promise<LogEntry> {
    return this.#records.change((change) => this.appendTo(change, deed));
  }

  /** The entry is stored with the rest of the change, or not at all. */
  async appendTo(change: Change, deed: Deed): Promise<LogEntry> {
    const number = ((await change.get(COUNTERS, ["log"])) ?? 0) + 1;
    const entry = { number, at: this.#now(), ...deed };
    change.put(COUNTERS, ["log"], number);
    change.put(ENTRIES, [number], entry);
    return entry;
  }

  /** Newest first. */
  list(query: LogQuery = {}): Promise<Page<LogEntry>> {
    const where = (entry: LogEntry): boolean =>
      FILTERS.every((key) => (query[key] ?? entry[key]) === entry[key]) && (query.where?.(entry) ?? true);
    return this.#records.list(ENTRIES, { limit: query.limit, cursor: query.cursor, descending: true, where });
  }

  prune(before: number): Promise<number> {
    return this.#records.prune(ENTRIES, { where: ({ at }) => at < before });
  }
}
