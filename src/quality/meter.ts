import type { CompiledContract } from "../contract/compiled-contract.js";
import type { MeasuredField } from "../contract/measured-fields.js";
import { MILLISECOND, parseInstant } from "../rules/time.js";
import { ExactNumber } from "../value/exact-number.js";
import { isJsonObject } from "../value/json-object.js";
import { KeyHash } from "./key-hash.js";
import type { Readings } from "./readings.js";
import { type Measure, type Series, seriesOf } from "./series.js";

const BAD = 1;

/** Measures messages by the fields and rules of one version of a contract. */
export class Meter {
  readonly series: Series[] = [];
  /** What a message adds to each series if it passes every rule and has every field. Only the rest is marked. */
  readonly usual: readonly number[];
  /** For the contract's `judge` to fill, before `read`. */
  readonly ruleResults: Uint8Array;
  readonly #contract: CompiledContract;
  readonly #hash = new KeyHash();
  // Where each measure's states begin in `series`.
  readonly #rules: readonly number[];
  readonly #fields: readonly number[];
  readonly #completeness: number;
  readonly #freshness: number;

  constructor(contract: CompiledContract) {
    const place = (measure: Measure, name?: string): number => {
      const start = this.series.length;
      this.series.push(...seriesOf(measure, name));
      return start;
    };
    this.#contract = contract;
    this.#rules = contract.definition.rules.map(({ name }) => place("rule", name));
    this.#fields = contract.measured.fields.map(({ name }) => place("field", name));
    this.#completeness = place("completeness");
    this.#freshness = contract.measured.eventTime ? place("freshness") : -1;
    const usual = this.series.map(() => 0);
    for (const good of [...this.#rules, ...this.#fields]) usual[good] = 1;
    usual[this.#completeness] = contract.measured.fields.filter(({ counted }) => counted).length;
    this.usual = usual;
    this.ruleResults = new Uint8Array(this.#rules.length);
  }

  /** `value` is as the contract's `judge` gave it back, and `timestamp` is the message's own. */
  read(value: unknown, timestamp: number | null, readings: Readings): void {
    const { fields, eventTime, key } = this.#contract.measured;
    readings.readBy(this);
    for (let rule = 0; rule < this.#rules.length; rule++) {
      const passed = this.#rules[rule] as number;
      const result = this.ruleResults[rule] as number;
      if (result > 0) readings.markInstead(passed, passed + result);
    }
    const root = isJsonObject(value) ? value : undefined;
    for (let index = 0; index < fields.length; index++) {
      const field = fields[index] as (typeof fields)[number];
      if (fieldIn(root, field) !== undefined) continue;
      const present = this.#fields[index] as number;
      readings.markInstead(present, present + BAD);
      if (field.counted) readings.markInstead(this.#completeness, this.#completeness + BAD);
    }
    if (eventTime && timestamp !== null) {
      const age = timestamp - millisecondsOf(fieldIn(root, eventTime), eventTime.perMillisecond);
      if (!Number.isNaN(age)) readings.mark(this.#freshness + (age > eventTime.maxAge ? BAD : 0));
    }
    if (key.length > 0) this.#readKey(root, key, readings);
  }

  #readKey(root: Root, key: readonly MeasuredField[], readings: Readings): void {
    this.#hash.reset();
    for (const field of key) {
      const part = fieldIn(root, field);
      // As in a database's unique index, two nulls are not the same key.
      if (part === undefined) return;
      this.#hash.add(part);
    }
    readings.setKey(this.#hash.high, this.#hash.low);
  }
}

type Root = Record<string, unknown> | undefined;

/** Undefined for null too. */
function fieldIn(root: Root, { keys }: MeasuredField): unknown {
  let value: unknown = root;
  for (let depth = 0; depth < keys.length && value !== undefined; depth++) {
    const key = keys[depth] as string;
    const isObject = depth === 0 || isJsonObject(value);
    value = isObject && Object.hasOwn(value as object, key) ? (value as Root)?.[key] : undefined;
  }
  return value ?? undefined;
}

/** NaN for what is not a time. */
function millisecondsOf(time: unknown, perMillisecond: number): number {
  if (typeof time === "number" || typeof time === "bigint") return Number(time) / perMillisecond;
  if (time instanceof ExactNumber) return time.toNumber() / perMillisecond;
  try {
    return typeof time === "string" ? parseInstant(time) / MILLISECOND : Number.NaN;
  } catch {
    return Number.NaN;
  }
}
