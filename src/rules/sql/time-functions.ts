import { didYouMean } from "../../errors/suggest.js";
import { quoteName } from "../place.js";
import { RuleError } from "../rule-error.js";
import {
  calendarOf,
  DAY,
  dateOf,
  dayOfYear,
  floorTo,
  HOUR,
  MILLISECOND,
  MINUTE,
  modulo,
  SECOND,
} from "../time.js";
import { type Expression, fromEpoch, type Operation } from "./expression.js";
import { lengthOf } from "./interval.js";
import { argument, constantText, requireCount, signature, strict } from "./signature.js";

type OfInstant = (instant: number) => number;

const year: OfInstant = (instant) => calendarOf(instant).getUTCFullYear();
const month: OfInstant = (instant) => calendarOf(instant).getUTCMonth() + 1;
const quarter: OfInstant = (instant) => Math.ceil(month(instant) / 3);
const weekday: OfInstant = (instant) => calendarOf(instant).getUTCDay();
const monday: OfInstant = (instant) => floorTo(instant, DAY) - ((weekday(instant) + 6) % 7) * DAY;

const PARTS = {
  YEAR: year,
  QUARTER: quarter,
  MONTH: month,
  // An ISO week belongs to the year of its Thursday.
  WEEK: (instant) => Math.ceil(dayOfYear(monday(instant) + 3 * DAY) / 7),
  DAY: (instant) => calendarOf(instant).getUTCDate(),
  DOY: dayOfYear,
  DOW: weekday,
  ISODOW: (instant) => weekday(instant) || 7,
  HOUR: (instant) => Math.floor(modulo(instant, DAY) / HOUR),
  MINUTE: (instant) => Math.floor(modulo(instant, HOUR) / MINUTE),
  SECOND: (instant) => modulo(instant, MINUTE) / SECOND,
  EPOCH: (instant) => instant / SECOND,
} satisfies Record<string, OfInstant>;

const TRUNCATIONS = {
  YEAR: (instant) => dateOf(year(instant), 1, 1),
  QUARTER: (instant) => dateOf(year(instant), 3 * quarter(instant) - 2, 1),
  MONTH: (instant) => dateOf(year(instant), month(instant), 1),
  WEEK: monday,
  DAY: (instant) => floorTo(instant, DAY),
  HOUR: (instant) => floorTo(instant, HOUR),
  MINUTE: (instant) => floorTo(instant, MINUTE),
  SECOND: (instant) => floorTo(instant, SECOND),
} satisfies Record<string, OfInstant>;

function chosen(table: Readonly<Record<string, OfInstant>>, arg: Expression): OfInstant {
  const name = constantText(arg, "the part of a time").toUpperCase();
  const found = table[name];
  if (found !== undefined) return found;
  const advice = didYouMean(name, Object.keys(table)) || ` Use one of ${Object.keys(table).join(", ")}`;
  throw new RuleError(`unknown part of a time, ${quoteName(name)}.${advice}`, arg.at);
}

const partOf = (part: OfInstant): Operation => strict(signature(["timestamp"], "number", part));
const secondsIn = strict(signature(["interval"], "number", (interval) => lengthOf(interval) / SECOND));

const extract: Operation = (args, site) => {
  requireCount(args, site, 2);
  const part = chosen(PARTS, argument(args, 0));
  const ofInterval = part === PARTS.EPOCH && argument(args, 1).type === "interval";
  return (ofInterval ? secondsIn : partOf(part))(args.slice(1), site);
};

const truncate: Operation = (args, site) => {
  requireCount(args, site, 2);
  return strict(signature(["timestamp"], "timestamp", chosen(TRUNCATIONS, argument(args, 0))))(
    args.slice(1),
    site,
  );
};

function clock(type: "timestamp" | "date", unit: number): Operation {
  return (args, site) => {
    requireCount(args, site, 0);
    const { frame, at } = site;
    return { type, at, constant: false, evaluate: () => (unit === 1 ? frame.now : floorTo(frame.now, unit)) };
  };
}

const since1970 = (unit: number): Operation =>
  strict(signature(["number"], "timestamp", (count) => fromEpoch(count, unit)));

export const TIME_FUNCTIONS: Readonly<Record<string, Operation>> = {
  CURRENT_TIMESTAMP: clock("timestamp", 1),
  NOW: clock("timestamp", 1),
  CURRENT_DATE: clock("date", DAY),
  DATE: strict(signature(["timestamp"], "date", TRUNCATIONS.DAY)),
  DATE_TRUNC: truncate,
  EXTRACT: extract,
  DATE_PART: extract,
  YEAR: partOf(PARTS.YEAR),
  MONTH: partOf(PARTS.MONTH),
  DAY: partOf(PARTS.DAY),
  HOUR: partOf(PARTS.HOUR),
  TIMESTAMP_SECONDS: since1970(SECOND),
  TO_TIMESTAMP: since1970(SECOND),
  TIMESTAMP_MILLIS: since1970(MILLISECOND),
  TIMESTAMP_MICROS: since1970(1),
};
