import type { Database, Row } from "../database.js";

type Tables = Map<string, Map<string, Row>>;

/** `memory:NAME` is one store for the whole process, as a file would be, so that routes can follow it. */
const NAMED = new Map<string, Tables>();

export async function open(address: string): Promise<Database> {
  const tables: Tables = NAMED.get(address) ?? new Map();
  if (address !== "memory:") NAMED.set(address, tables);
  return {
    prepare: async () => {},
    read: async (kind, keys) => keys.flatMap((key) => tables.get(kind)?.get(key) ?? []),
    async scan(kind, { from, below, descending, limit }) {
      const rows = [...(tables.get(kind)?.values() ?? [])].filter(({ key }) => key >= from && key < below);
      return rows.sort((a, b) => (a.key < b.key === descending ? 1 : -1)).slice(0, limit);
    },
    async commit(stamp, writes) {
      if (writes.some(({ kind, key, expected }) => (tables.get(kind)?.get(key)?.stamp ?? null) !== expected))
        return false;
      for (const { kind, key, value } of writes) {
        const table = tables.get(kind) ?? new Map();
        tables.set(kind, table);
        if (value === null) table.delete(key);
        else if (value !== undefined) table.set(key, { key, stamp, value });
      }
      return true;
    },
    close: async () => {},
  };
}
