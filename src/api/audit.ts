import { messageOf } from "../errors/weir-error.js";
import type { Deed, LogEntry, LogQuery } from "../store/audit-log.js";
import { sleep } from "../transport/backoff.js";
import type { Host } from "./host.js";
import { badCursor } from "./paging.js";
import type { Page } from "./shapes/basics.js";

const KEPT_WITHOUT_A_STORE = 1000;
const STORE_WAIT_MS = 2000;

/** Notes who did what: always in the process's log, and in the store's if there is one. */
export class Audit {
  readonly #host: Host;
  /** Newest first. */
  readonly #recent: LogEntry[] = [];

  constructor(host: Host) {
    this.#host = host;
  }

  /** Never rejects: a store that is down must not keep anyone from pausing a route. */
  async note(deed: Deed): Promise<void> {
    const { store, telemetry } = this.#host;
    telemetry.log.write("info", "audit", { ...deed });
    if (!store) {
      this.#recent.unshift({ ...deed, number: (this.#recent[0]?.number ?? 0) + 1, at: Date.now() });
      this.#recent.splice(KEPT_WITHOUT_A_STORE);
      return;
    }
    const ended = new AbortController();
    store.log
      .append(deed)
      .catch((error) =>
        telemetry.log.write("error", `the audit log lacks an entry: ${messageOf(error)}`, { ...deed }),
      )
      .finally(() => ended.abort());
    await sleep(STORE_WAIT_MS, ended.signal);
  }

  async list(
    query: Pick<LogQuery, "cursor" | "contract" | "route" | "team"> & { limit: number },
  ): Promise<Page<LogEntry>> {
    if (this.#host.store) return this.#host.store.log.list(query);
    const below = Number(query.cursor ?? Number.POSITIVE_INFINITY);
    if (Number.isNaN(below)) throw badCursor();
    const fits = (entry: LogEntry): boolean =>
      (["contract", "route", "team"] as const).every((key) => (query[key] ?? entry[key]) === entry[key]);
    const found = this.#recent.filter((entry) => entry.number < below && fits(entry));
    const items = found.slice(0, query.limit);
    return { items, next: found.length > items.length ? String(items.at(-1)?.number) : null };
  }
}
