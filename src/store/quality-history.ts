import { type QualityReport, reportOf } from "../quality/report.js";
import { addTo } from "../quality/series.js";
import type { Change } from "./change.js";
import { defineKind, type Page, type PageQuery } from "./kind.js";
import type { Records } from "./records.js";

interface Subject {
  readonly route: string;
  readonly contract: string;
  readonly team?: string | undefined;
}

/** Counts can be summed across replicas, and shares cannot, so the counts are what is stored. */
export interface PeriodCounts extends Subject {
  readonly from: number;
  readonly until: number;
  readonly counts: readonly (readonly [series: string, count: number])[];
}

/** One route's messages of one contract in one period, from all replicas. Breaches are kept apart. */
export interface StoredReport extends Omit<PeriodCounts, "counts"> {
  readonly report: Omit<QualityReport, "breaches">;
}

/** As one replica saw it. */
export interface StoredBreach extends Subject {
  readonly id: string;
  readonly version: string;
  readonly host: string;
  readonly threshold: string;
  readonly rule: string | null;
  readonly limit: number;
  /** At its start. */
  readonly value: number | null;
  readonly summary: string;
  readonly startedAt: number;
  /** Null while it lasts, and for ever if its replica was killed. */
  readonly endedAt: number | null;
}

export interface QualityQuery extends PageQuery, Partial<Record<keyof Subject, string | undefined>> {
  /** Bounds on a period's or a breach's start. */
  readonly since?: number | undefined;
  readonly until?: number | undefined;
}

const REPORTS = defineKind<PeriodCounts>("report");
const BREACHES = defineKind<StoredBreach>("breach");

export class QualityHistory {
  readonly #records: Records;

  constructor(records: Records) {
    this.#records = records;
  }

  /** Newest first. */
  async reports(query: QualityQuery & { readonly contract: string }): Promise<Page<StoredReport>> {
    const { items, next } = await this.#records.list(REPORTS, {
      ...newestFirst(query),
      prefix: [query.contract],
    });
    const reports = items.map(({ counts, ...period }) => {
      const { breaches: _breaches, ...report } = reportOf(new Map(counts), []);
      return { ...period, report };
    });
    return { items: reports, next };
  }

  /** Newest first. */
  breaches(query: QualityQuery = {}): Promise<Page<StoredBreach>> {
    return this.#records.list<StoredBreach>(BREACHES, newestFirst(query));
  }

  async addTo(
    change: Change,
    periods: readonly PeriodCounts[],
    breaches: readonly StoredBreach[],
  ): Promise<void> {
    for (const period of periods) {
      const key = [period.contract, period.from, period.route, period.until];
      const counts = new Map((await change.get(REPORTS, key))?.counts);
      for (const [series, count] of period.counts) addTo(counts, series, count);
      change.put(REPORTS, key, { ...period, counts: [...counts] });
    }
    for (const breach of breaches) {
      await change.get(BREACHES, [breach.startedAt, breach.id]);
      change.put(BREACHES, [breach.startedAt, breach.id], breach);
    }
  }

  async prune(before: number): Promise<number> {
    let removed = await this.#records.prune(BREACHES, {
      below: [before],
      where: ({ endedAt }) => (endedAt ?? 0) < before,
    });
    // From one contract's oldest reports to the next one's, without reading those that stay.
    for (let from: [string, number] | undefined; ; ) {
      const [first] = (await this.#records.list(REPORTS, { from, limit: 1 })).items;
      if (!first) return removed;
      removed += await this.#records.prune(REPORTS, { prefix: [first.contract], below: [before] });
      from = [first.contract, Number.MAX_SAFE_INTEGER];
    }
  }
}

function newestFirst({ limit, cursor, since, until, ...wanted }: QualityQuery) {
  const filters = ["route", "contract", "team"] as const;
  return {
    ...{ limit, cursor, descending: true },
    from: since === undefined ? undefined : [since],
    below: until === undefined ? undefined : [until],
    where: (found: Subject) => filters.every((key) => (wanted[key] ?? found[key]) === found[key]),
  };
}
