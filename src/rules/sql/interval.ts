import { Fault } from "../rule-error.js";
import { addMonths, DAY, HOUR, inRange, MILLISECOND, MINUTE, SECOND } from "../time.js";

/** Months are apart, since their length depends on where they start. */
export interface Interval {
  readonly months: number;
  readonly micros: number;
}

const UNITS = new Map<string, Interval>([
  ["microsecond", { months: 0, micros: 1 }],
  ["millisecond", { months: 0, micros: MILLISECOND }],
  ["second", { months: 0, micros: SECOND }],
  ["minute", { months: 0, micros: MINUTE }],
  ["hour", { months: 0, micros: HOUR }],
  ["day", { months: 0, micros: DAY }],
  ["week", { months: 0, micros: 7 * DAY }],
  ["month", { months: 1, micros: 0 }],
  ["quarter", { months: 3, micros: 0 }],
  ["year", { months: 12, micros: 0 }],
]);
const MONTH = 30 * DAY;

const unitOf = (word: string): Interval | undefined => UNITS.get(word.toLowerCase().replace(/s$/, ""));
export const isIntervalUnit = (word: string): boolean => unitOf(word) !== undefined;

/** Reads `1 day 12 hours`. */
export function parseInterval(text: string): Interval {
  const words = text.trim().split(/\s+/);
  let total: Interval = { months: 0, micros: 0 };
  for (let at = 0; at < words.length; at += 2) {
    const amount = words[at] ?? "";
    const unit = unitOf(words[at + 1] ?? "");
    if (unit === undefined || !/^[+-]?\d+(?:\.\d+)?$/.test(amount)) {
      throw new Fault("the text is not an interval, as 15 minutes or 1 day 12 hours");
    }
    total = addIntervals(total, scaleInterval(unit, Number(amount)));
  }
  return total;
}

export function addIntervals(a: Interval, b: Interval): Interval {
  return { months: a.months + b.months, micros: a.micros + b.micros };
}

export function scaleInterval({ months, micros }: Interval, factor: number): Interval {
  const whole = Math.trunc(months * factor);
  const scaled = { months: whole, micros: Math.round(micros * factor + (months * factor - whole) * MONTH) };
  if (!Number.isFinite(lengthOf(scaled))) throw new Fault("an interval is too long");
  return scaled;
}

/** In microseconds, with a month as 30 days. */
export const lengthOf = ({ months, micros }: Interval): number => months * MONTH + micros;

export function shift(instant: number, { months, micros }: Interval, direction: 1 | -1): number {
  return inRange(addMonths(instant, direction * months) + direction * micros);
}
