import { isDeepStrictEqual } from "node:util";
import type { AuditLog } from "./audit-log.js";
import { defineKind, type Page, type PageQuery } from "./kind.js";
import type { Records } from "./records.js";

/** A team that may own contracts, or a domain that they may belong to. */
export interface Listed {
  readonly name: string;
  readonly description?: string | undefined;
  readonly contact?: string | undefined;
}

const LISTS = { owners: defineKind<Listed>("owner"), domains: defineKind<Listed>("domain") };
export type ListName = keyof typeof LISTS;

/** The owners and domains that a policy can hold contracts to. */
export class Directory {
  readonly #records: Records;
  readonly #log: AuditLog;

  constructor(records: Records, log: AuditLog) {
    this.#records = records;
    this.#log = log;
  }

  list(list: ListName, { limit, cursor }: PageQuery = {}): Promise<Page<Listed>> {
    return this.#records.list(LISTS[list], { limit, cursor });
  }

  /** Adds or replaces these, and leaves the rest. Gives how many were new or different. */
  put(list: ListName, entries: readonly Listed[], actor: string): Promise<number> {
    const kind = LISTS[list];
    return this.#records.change(async (change) => {
      const before = await change.getAll(
        kind,
        entries.map(({ name }) => [name]),
      );
      const changed = entries.filter(
        (entry, at) => !isDeepStrictEqual(before[at], JSON.parse(JSON.stringify(entry))),
      );
      if (changed.length === 0) return 0;
      for (const entry of changed) change.put(kind, [entry.name], entry);
      await this.#log.appendTo(change, { actor, action: "seeded", details: { [list]: changed.length } });
      return changed.length;
    });
  }
}
