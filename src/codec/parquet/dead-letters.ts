// Dead letters as rows. The last column is the whole envelope, which has the format's version, and is all that is read back.

import { BLANK_SHAPE, type Shape } from "../../value/shape.js";

export const ENVELOPE_COLUMN = "weir_dead_letter";

interface Envelope {
  readonly id: string;
  readonly timestamp: string;
  readonly route: string;
  readonly contract: { readonly name: string | null; readonly version: string | null };
  readonly reason: string;
  readonly errors: readonly { readonly message: string }[];
  readonly source: { address: string; line?: number; partition?: number; offset?: string };
  readonly original_payload: string | null;
  readonly encoding: string;
}

/** A message may quote half of a character. */
const wellFormed = (text: string): string => Buffer.from(text).toString();

const COLUMNS: Readonly<Record<string, (letter: Envelope, json: string) => string | null>> = {
  id: ({ id }) => id,
  timestamp: ({ timestamp }) => timestamp,
  route: ({ route }) => route,
  contract: ({ contract }) => contract.name,
  version: ({ contract }) => contract.version,
  reason: ({ reason }) => reason,
  source: ({ source }) => source.address,
  position: ({ source: { line, partition, offset } }) =>
    [line, partition, offset].filter((part) => part !== undefined).join(":"),
  errors: ({ errors }) => wellFormed(errors.map(({ message }) => message).join(" | ")),
  original_payload: ({ original_payload }) => original_payload,
  encoding: ({ encoding }) => encoding,
  [ENVELOPE_COLUMN]: (_letter, json) => json,
};

export function deadLetterRow(json: string): Record<string, unknown> {
  const letter = JSON.parse(json) as Envelope;
  return Object.fromEntries(Object.entries(COLUMNS).map(([name, cell]) => [name, cell(letter, json)]));
}

const text = (format?: string): Shape => ({ ...BLANK_SHAPE, types: ["string"], format });

export const DEAD_LETTER_ROW: Shape = {
  ...text(),
  types: ["object"],
  fieldNames: Object.keys(COLUMNS),
  field: (name) => text(name === "timestamp" ? "date-time" : undefined),
};
