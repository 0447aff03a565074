import type { Violation } from "../../value/violation.js";
import type { RawRow } from "./raw-row.js";

/** They follow the columns of the rejected rows. The last is the whole envelope, which has the format's version. */
export const DEAD_LETTER_COLUMNS = [
  "weir_source",
  "weir_position",
  "weir_errors",
  "weir_payload",
  "weir_dead_letter",
];

export function holdsDeadLetters(names: readonly string[]): boolean {
  return DEAD_LETTER_COLUMNS.every((name, at) => names.at(at - DEAD_LETTER_COLUMNS.length) === name);
}

interface Envelope {
  readonly reason: string;
  readonly errors: readonly Violation[];
  readonly source: { address: string; line?: number; partition?: number; offset?: string };
  readonly properties: { readonly csv?: RawRow };
  readonly original_payload: string | null;
}

export function deadLetterColumns(first: string): string[] {
  return [...(rowIn(JSON.parse(first))?.columns ?? []), ...DEAD_LETTER_COLUMNS];
}

/** A record that does not fit the table's columns is shown whole, as its payload. */
export function deadLetterCells(json: string, columns: readonly string[]): string[] {
  const envelope = JSON.parse(json) as Envelope;
  const { source, errors, reason } = envelope;
  const own = columns.slice(0, -DEAD_LETTER_COLUMNS.length);
  const row = rowIn(envelope);
  const fits =
    reason !== "malformed" &&
    row?.columns.length === own.length &&
    row.columns.every((name, at) => name === own[at]);
  return [
    ...own.map((_, at) => (fits && row.cells[at]) || ""),
    source.address,
    [source.line, source.partition, source.offset].filter((part) => part !== undefined).join(":"),
    errors.map(({ message }) => message).join(" | "),
    fits ? "" : (envelope.original_payload ?? ""),
    json,
  ];
}

function rowIn({ properties: { csv } }: Envelope): RawRow | undefined {
  return Array.isArray(csv?.columns) && Array.isArray(csv.cells) ? csv : undefined;
}
