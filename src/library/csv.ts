import type { Violation } from "../value/violation.js";
import type { Contract } from "./contract.js";
import type { CheckResult } from "./result.js";
import type { ZodSchema } from "./zod/schema.js";

/** A file's path, its bytes, or a stream of it. */
export type CsvInput = string | URL | Uint8Array | AsyncIterable<Uint8Array | string>;

/** All but the first two override a guess, or say what no file can. */
export interface CsvOptions {
  /** Overrides the contract's own `strict`. */
  readonly strict?: boolean;
  /** Hears what was detected, a sentence at a time. */
  readonly onDetected?: (sentence: string) => void;
  readonly encoding?: string;
  /** `comma`, `semicolon`, `tab`, `bar`, or the sign itself. */
  readonly delimiter?: string;
  readonly headerLine?: number;
  readonly trim?: boolean;
  readonly decimalMark?: "point" | "comma";
  readonly dateOrder?: "dmy" | "mdy" | "ymd";
  /** A year of two digits is one of the hundred that start with this one. */
  readonly firstYear?: number;
  /** The zone of times that have no offset. */
  readonly timezone?: string;
  /** Texts that count as an empty cell. */
  readonly nullValues?: readonly string[];
  /** An empty cell in a required column is no violation. */
  readonly ignoreNulls?: boolean;
}

export interface CsvRowOptions extends CsvOptions {
  /** Gives the valid rows too. */
  readonly includeValid?: boolean;
}

export type CsvRow<T = unknown> = CheckResult<T> & {
  /** Where the row starts, from 1. */
  readonly line: number;
  /** Its cells as they were saved, by the header's names. */
  readonly raw: Record<string, string>;
};

/** The missing, repeated and unexpected columns. It reads no further than it takes to find the header. */
export async function checkCsvHeader(
  contract: Contract | ZodSchema,
  input: CsvInput,
  options: CsvOptions = {},
): Promise<Violation[]> {
  return (await import("./csv-checks.js")).headerErrors(contract, input, options);
}

/** Each row that breaks the contract. The file is streamed, and closed when the loop is left. */
export async function* checkCsvRows<T = unknown>(
  contract: Contract<T> | ZodSchema,
  input: CsvInput,
  options: CsvRowOptions = {},
): AsyncGenerator<CsvRow<T>, void, undefined> {
  yield* (await import("./csv-checks.js")).checkedRows(contract, input, options) as AsyncGenerator<CsvRow<T>>;
}
