// The table of dead letters. Every later release must open it, so a change needs a new `weir`.

import { fieldAt } from "../../value/json-object.js";
import type { Definition, Table } from "./database.js";

const FORMAT_VERSION = 1;
export const ORDER = "seq";
export const ENVELOPE = "envelope";
export const LEDGER_SUFFIX = "_replayed";

/** The envelope is text, since jsonb would reorder it and holds no `\u0000`. The rest are copies, for queries. */
export const LETTER_TABLE: Definition = {
  primaryKey: [],
  columns: [
    { name: ORDER, type: "counter" },
    { name: "weir", type: "integer", notNull: true },
    { name: "id", type: "text", notNull: true, unique: true },
    { name: "route", type: "text" },
    { name: "contract", type: "text" },
    { name: "version", type: "text" },
    { name: "reason", type: "text" },
    { name: "stage", type: "text" },
    { name: "source", type: "text" },
    { name: "rejected_at", type: "time" },
    { name: "errors", type: "json" },
    { name: ENVELOPE, type: "text", notNull: true },
  ],
};

export function holdsLetters({ columns }: Table): boolean {
  return LETTER_TABLE.columns.every(({ name }) => columns.some((column) => column.name === name));
}

/** A row's fields, from an envelope's text and value. */
export function letterFields(text: string, letter: unknown): Record<string, unknown> {
  const copy = (...path: string[]): unknown => storable(fieldAt(letter, path) ?? null);
  return {
    weir: FORMAT_VERSION,
    id: copy("id"),
    route: copy("route"),
    contract: copy("contract", "name"),
    version: copy("contract", "version"),
    reason: copy("reason"),
    stage: copy("stage"),
    source: copy("source", "address"),
    rejected_at: copy("timestamp"),
    errors: copy("errors"),
    [ENVELOPE]: text,
  };
}

/** A copy must never be the reason that a dead letter is refused. */
function storable(value: unknown): unknown {
  if (typeof value === "string") return value.replace(/[\0\p{Cs}]/gu, "\ufffd");
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(storable);
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, storable(member)]));
}
