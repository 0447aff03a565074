import { atLoad, Fault } from "../rule-error.js";
import { calendarOf, DAY, dayOfYear, HOUR, MILLISECOND, MINUTE, modulo, SECOND } from "../time.js";
import { overload, overloaded } from "./overload.js";
import type { Operation } from "./term.js";
import { Duration } from "./values.js";

const UNITS: Readonly<Record<string, number>> = {
  h: HOUR,
  m: MINUTE,
  s: SECOND,
  ms: MILLISECOND,
  us: 1,
  µs: 1,
  ns: 0.001,
};

/** Reads `1h30m` or `-1.5s`. */
export function parseDuration(text: string): Duration {
  const start = /^[+-]/.test(text) ? 1 : 0;
  const part = /(\d+(?:\.\d*)?|\.\d+)(h|ms|m|s|us|µs|ns)/y;
  part.lastIndex = start;
  let micros = 0;
  while (text.slice(start) !== "0" && (part.lastIndex < text.length || part.lastIndex === start)) {
    const [, amount, unit] = part.exec(text) ?? [];
    if (unit === undefined) throw new Fault("the text is not a duration, as 90s, 15m or 1h30m");
    micros += Number(amount) * (UNITS[unit] ?? Number.NaN);
  }
  return new Duration(text.startsWith("-") ? -Math.round(micros) : Math.round(micros));
}

type Offsets = (instant: number) => number;

function offsetIn(text: string): number | undefined {
  const [, sign, hours, minutes, seconds = 0] = /^(?:GMT)?([+-]?)(\d\d):(\d\d)(?::(\d\d))?$/.exec(text) ?? [];
  if (sign === undefined) return undefined;
  return (
    (sign === "-" ? -1 : 1) * (Number(hours) * HOUR + Number(minutes) * MINUTE + Number(seconds) * SECOND)
  );
}

function offsetsOf(timeZone: string): Offsets {
  const fixed = offsetIn(timeZone);
  if (fixed !== undefined) return () => fixed;
  try {
    const format = new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" });
    return (instant) =>
      offsetIn(
        format
          .format(instant / MILLISECOND)
          .split(" ")
          .at(-1) ?? "",
      ) ?? 0;
  } catch {
    throw new Fault("the text is not a time zone, as Europe/Paris or +01:00");
  }
}

/** With `unit`, it is a method of durations too, and gives their length in that unit. */
function getter(part: (localInstant: number) => number, unit?: number): Operation {
  return (args, site) => {
    let last: { zone: string; offsets: Offsets } | undefined;
    const zoneOf = (zone: string): Offsets => {
      if (last?.zone !== zone) last = { zone, offsets: offsetsOf(zone) };
      return last.offsets;
    };
    const written = args[1]?.constant ? args[1].evaluate() : undefined;
    if (typeof written === "string") atLoad(args[1]?.at ?? site.at, () => zoneOf(written));
    return overloaded(
      overload(["timestamp"], "int", ({ micros }) => part(micros)),
      overload(["timestamp", "string"], "int", ({ micros }, zone) => part(micros + zoneOf(zone)(micros))),
      ...(unit === undefined
        ? []
        : [overload(["duration"], "int", ({ micros }) => Math.trunc(micros / unit))]),
    )(args, site);
  };
}

const clockPart = (unit: number, within: number): Operation =>
  getter((instant) => Math.floor(modulo(instant, within) / unit), unit);

export const TIME_METHODS: Readonly<Record<string, Operation>> = {
  getFullYear: getter((instant) => calendarOf(instant).getUTCFullYear()),
  getMonth: getter((instant) => calendarOf(instant).getUTCMonth()),
  getDate: getter((instant) => calendarOf(instant).getUTCDate()),
  getDayOfMonth: getter((instant) => calendarOf(instant).getUTCDate() - 1),
  getDayOfWeek: getter((instant) => calendarOf(instant).getUTCDay()),
  getDayOfYear: getter((instant) => dayOfYear(instant) - 1),
  getHours: clockPart(HOUR, DAY),
  getMinutes: clockPart(MINUTE, HOUR),
  getSeconds: clockPart(SECOND, MINUTE),
  getMilliseconds: clockPart(MILLISECOND, SECOND),
};
