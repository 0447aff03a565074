import { isDate } from "../../enforcer/formats/dates.js";

export type DateOrder = "dmy" | "mdy" | "ymd";

const MONTHS = "january february march april may june july august september october november december".split(
  " ",
);
const LONGEST = 64;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+/i;
const CLOCK = String.raw`(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s?([ap]m)?`;
const ZONE = String.raw`(Z|UTC|GMT)?(?:([+-]\d\d)(?::?(\d\d))?)?`;
const TIME = new RegExp(String.raw`(?:T|,?\s+)${CLOCK}\s?${ZONE}$`, "i");
const IN_FIGURES = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)$/;
const ONE_WAY = [
  /^(?<year>\d{4})([-/.])(?<month>\d\d?)\2(?<day>\d\d?)$/,
  /^(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)$/,
  /^(?<day>\d\d?)(?:st|nd|rd|th|\.)?[-/\s]?(?<month>[a-z]{3,9})\.?,?[-/\s]?(?<year>\d{4}|\d\d)$/i,
  /^(?<month>[a-z]{3,9})\.?[-/\s](?<day>\d\d?)(?:st|nd|rd|th)?,?[-/\s](?<year>\d{4}|\d\d)$/i,
];

/** A date as it was written, taken apart. */
export interface Spelling {
  /** Year, month and day; or, if `isInOrder` is false, the three figures as they stand. */
  readonly parts: readonly [string, string, string];
  readonly isInOrder: boolean;
  readonly hasShortYear: boolean;
  /** As `26-Jan-25`, which under `ymd` has its year first. */
  readonly isReversible?: boolean;
  /** As `10:00:00.5`. */
  readonly time: string | undefined;
  /** `Z`, or as `+01:00`. */
  readonly offset: string | undefined;
}

const twoDigits = (figure: number | string): string => String(figure).padStart(2, "0");

export function spellingOf(given: string): Spelling | undefined {
  if (given.length > LONGEST) return undefined;
  const text = given.replace(WEEKDAY, "");
  const clock = TIME.exec(text);
  const [, hour, minute, second = "00", fraction, half, utc, offsetHour, offsetMinute = "00"] = clock ?? [];
  if (half && Number(hour) > 12) return undefined;
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  const time = clock ? `${twoDigits(hours)}:${minute}:${second}${fraction ? `.${fraction}` : ""}` : undefined;
  const offset = offsetHour ? `${offsetHour}:${offsetMinute}` : utc && "Z";

  const date = text.slice(0, clock?.index);
  const [, first, , middle = "", last = ""] = IN_FIGURES.exec(date) ?? [];
  if (first !== undefined)
    return { parts: [first, middle, last], isInOrder: false, hasShortYear: last.length === 2, time, offset };
  for (const form of ONE_WAY) {
    const { year, month = "", day = "" } = form.exec(date)?.groups ?? {};
    if (year === undefined) continue;
    const number = Number(month) || MONTHS.findIndex((name) => name.startsWith(month.toLowerCase())) + 1;
    return {
      parts: [year, String(number), day],
      isInOrder: true,
      hasShortYear: year.length === 2,
      isReversible: /^\d\d\W?[a-z]{3}/i.test(date) && year.length === 2,
      time,
      offset,
    };
  }
  return undefined;
}

/** As `2026-01-05`; undefined if there is no such day. */
export function dayOf(
  { parts, isInOrder, isReversible }: Spelling,
  order: DateOrder | undefined,
  firstYear = 2000,
): string | undefined {
  const [a, b, c] = parts;
  const isReversed = isInOrder ? isReversible && order === "ymd" : order === "dmy";
  const [year, month, day] = isReversed ? [c, b, a] : !isInOrder && order === "mdy" ? [c, a, b] : parts;
  const fullYear = year.length > 2 ? year : firstYear + ((Number(year) - (firstYear % 100) + 100) % 100);
  const text = `${fullYear}-${twoDigits(month)}-${twoDigits(day)}`;
  return isDate(text) ? text : undefined;
}
