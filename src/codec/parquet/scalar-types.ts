// For each kind of JSON scalar, the narrowest Parquet type that keeps every value that a column was shown.

import type { SchemaElement } from "hyparquet-writer";
import { magnitude } from "../../value/decimal.js";
import { type ExactNumber, toDecimal } from "../../value/exact-number.js";
import { stringifyJson } from "../../value/stringify.js";
import { daysOf, nanosecondsOf } from "./times.js";

/** The most that Spark, DuckDB and Arrow's 128 bits read. */
const DECIMAL_DIGITS = 38;
const DECIMAL_BYTES = 16;
const INT64_DIGITS = 19;
const LONE_SURROGATE = /\p{Cs}/u;

export interface ScalarType {
  readonly element: Omit<SchemaElement, "name">;
  /** What the writer takes for a value that is not null. */
  store(value: never): unknown;
}

export interface ScalarSurvey {
  add(value: never): void;
  /** Undefined if only JSON text keeps them all. */
  readonly type: ScalarType | undefined;
}

const asItIs = (value: unknown): unknown => value;
const fitsInt64 = (integer: bigint): boolean => BigInt.asIntN(64, integer) === integer;

export const JSON_TEXT: ScalarType = {
  // With the older annotation too, the writer would encode the text once more.
  element: { type: "BYTE_ARRAY", logical_type: { type: "JSON" } },
  store: (value: unknown) => Buffer.from(stringifyJson(value)),
};

export const BOOLEANS: ScalarSurvey = { add() {}, type: { element: { type: "BOOLEAN" }, store: asItIs } };

function unscaled(number: number | ExactNumber, scale: number): bigint {
  if (scale === 0 && Number.isSafeInteger(number)) return BigInt(number as number);
  const { sign, digits, exponent } = toDecimal(number);
  return BigInt(sign) * BigInt(digits) * 10n ** BigInt(exponent + scale);
}

export class Numbers implements ScalarSurvey {
  #areInt64: boolean;
  #areDoubles = true;
  #largest = 0;
  #wholeDigits = 0;
  #scale = 0;

  constructor(mayHaveFractions: boolean) {
    this.#areInt64 = !mayHaveFractions;
  }

  add(number: number | ExactNumber): void {
    if (Number.isSafeInteger(number)) {
      this.#largest = Math.max(this.#largest, Math.abs(number as number));
      return;
    }
    const decimal = toDecimal(number);
    const digits = magnitude(decimal);
    this.#areDoubles &&= typeof number === "number";
    this.#areInt64 &&= decimal.exponent >= 0 && digits <= INT64_DIGITS && fitsInt64(unscaled(number, 0));
    this.#wholeDigits = Math.max(this.#wholeDigits, digits);
    this.#scale = Math.max(this.#scale, -decimal.exponent);
  }

  get type(): ScalarType | undefined {
    const [precision, scale] = [DECIMAL_DIGITS, this.#scale];
    const store = (number: number | ExactNumber): bigint => unscaled(number, scale);
    if (this.#areInt64) return { element: { type: "INT64" }, store };
    if (this.#areDoubles) return { element: { type: "DOUBLE" }, store: asItIs };
    const wholeDigits = Math.max(this.#wholeDigits, this.#largest > 0 ? String(this.#largest).length : 0);
    if (wholeDigits + scale > precision) return undefined;
    const logical_type = { type: "DECIMAL", precision, scale } as const;
    const stored = { type: "FIXED_LEN_BYTE_ARRAY", type_length: DECIMAL_BYTES } as const;
    return { element: { ...stored, converted_type: "DECIMAL", precision, scale, logical_type }, store };
  }
}

export class Strings implements ScalarSurvey {
  #areUtf8 = true;
  #areDates: boolean;
  #areMicroseconds: boolean;
  #areNanoseconds: boolean;

  /** Only a contract's `format` makes a text a date or a time. */
  constructor(format: string | undefined) {
    this.#areDates = format === "date";
    this.#areMicroseconds = format === "date-time";
    this.#areNanoseconds = format === "date-time";
  }

  add(text: string): void {
    this.#areUtf8 &&= !LONE_SURROGATE.test(text);
    this.#areDates &&= daysOf(text) !== undefined;
    if (!this.#areMicroseconds && !this.#areNanoseconds) return;
    const count = nanosecondsOf(text);
    this.#areMicroseconds &&= count !== undefined && count % 1000n === 0n;
    this.#areNanoseconds &&= count !== undefined && fitsInt64(count);
  }

  get type(): ScalarType | undefined {
    if (this.#areDates)
      return {
        element: { type: "INT32", converted_type: "DATE", logical_type: { type: "DATE" } },
        store: daysOf,
      };
    if (this.#areMicroseconds) {
      const logical_type = { type: "TIMESTAMP", isAdjustedToUTC: true, unit: "MICROS" } as const;
      const store = (text: string): bigint => (nanosecondsOf(text) as bigint) / 1000n;
      return { element: { type: "INT64", converted_type: "TIMESTAMP_MICROS", logical_type }, store };
    }
    if (this.#areNanoseconds) {
      const logical_type = { type: "TIMESTAMP", isAdjustedToUTC: true, unit: "NANOS" } as const;
      return { element: { type: "INT64", logical_type }, store: nanosecondsOf };
    }
    const element = { type: "BYTE_ARRAY", converted_type: "UTF8", logical_type: { type: "STRING" } } as const;
    return this.#areUtf8 ? { element, store: asItIs } : undefined;
  }
}

export const isStorableName = (name: string): boolean => !LONE_SURROGATE.test(name);
