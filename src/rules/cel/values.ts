import { compareNumbers, isInteger, isNumeric, type Numeric } from "../../value/exact-number.js";
import { isJsonObject } from "../../value/json-object.js";

import { Fault } from "../rule-error.js";
import { inRange } from "../time.js";

// A message is read where it lies, never copied. So an int and a double look alike when a rule runs,
// and which one a number is has been settled at load.

export class Timestamp {
  readonly micros: number;

  constructor(micros: number) {
    this.micros = inRange(micros);
  }
}

const MAX_DURATION = 315_576_000_000_000_000;

export class Duration {
  readonly micros: number;

  constructor(micros: number) {
    if (!(Math.abs(micros) <= MAX_DURATION)) throw new Fault("a duration is longer than 10,000 years");
    this.micros = micros;
  }
}

/** A literal in the rule, or an object of the message. */
export type CelMap = ReadonlyMap<unknown, unknown> | Record<string, unknown>;

export interface Values {
  bool: boolean;
  int: Numeric;
  uint: Numeric;
  double: Numeric;
  string: string;
  bytes: Uint8Array;
  timestamp: Timestamp;
  duration: Duration;
  list: readonly unknown[];
  map: CelMap;
  null: null;
  type: symbol;
  dyn: unknown;
}
export type Kind = keyof Values;

const isNumber = (value: unknown): value is Numeric => typeof value === "number" || isNumeric(value);
const isWhole = (value: unknown): boolean => isNumeric(value) && isInteger(value);
export const isMap = (value: unknown): value is CelMap =>
  value instanceof Map || (isJsonObject(value) && !(value instanceof Timestamp || value instanceof Duration));

export const TESTS: Readonly<Record<Kind, (value: unknown) => boolean>> = {
  bool: (value) => typeof value === "boolean",
  int: isWhole,
  uint: isWhole,
  double: isNumber,
  string: (value) => typeof value === "string",
  bytes: (value) => value instanceof Uint8Array,
  timestamp: (value) => value instanceof Timestamp,
  duration: (value) => value instanceof Duration,
  list: Array.isArray,
  map: isMap,
  null: (value) => value === null,
  type: (value) => typeof value === "symbol",
  dyn: () => true,
};
const KINDS = Object.keys(TESTS) as Kind[];

export const kindOf = (value: unknown): Kind => KINDS.find((kind) => TESTS[kind](value)) ?? "dyn";

/** What `type()` gives, and what a name such as `int` stands for. */
export const typeValue = (kind: Kind): symbol => Symbol.for(`cel.${kind}`);

/** Equal numbers make one key, however they are held. */
export function mapKey(key: unknown): unknown {
  if (typeof key === "number" || !isNumeric(key) || !/^-?\d{1,20}$/.test(String(key))) return key;
  const whole = BigInt(String(key));
  return Number.isSafeInteger(Number(whole)) ? Number(whole) : whole;
}

/** Undefined when there is none. */
export function entryOf(map: CelMap, key: unknown): unknown {
  if (map instanceof Map) return map.get(mapKey(key));
  return typeof key === "string" && Object.hasOwn(map, key)
    ? (map as Record<string, unknown>)[key]
    : undefined;
}

export const keysOf = (map: CelMap): unknown[] => (map instanceof Map ? [...map.keys()] : Object.keys(map));

/** NaN if either is NaN, which makes every comparison false. */
export function orderNumbers(a: Numeric, b: Numeric): number {
  return Number.isNaN(a) || Number.isNaN(b) ? Number.NaN : compareNumbers(a, b);
}

export function equal(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (isNumber(a)) return isNumber(b) && orderNumbers(a, b) === 0;
  if (typeof a !== "object" || a === null) return false;
  if (a instanceof Timestamp) return b instanceof Timestamp && a.micros === b.micros;
  if (a instanceof Duration) return b instanceof Duration && a.micros === b.micros;
  if (a instanceof Uint8Array) return b instanceof Uint8Array && Buffer.compare(a, b) === 0;
  if (Array.isArray(a))
    return Array.isArray(b) && a.length === b.length && a.every((item, at) => equal(item, b[at]));
  if (!isMap(a) || !isMap(b)) return false;
  const keys = keysOf(a);
  return keys.length === keysOf(b).length && keys.every((key) => equal(entryOf(a, key), entryOf(b, key)));
}
