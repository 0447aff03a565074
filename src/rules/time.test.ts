import fc from "fast-check";
import { expect, test } from "vitest";
import { Fault } from "./rule-error.js";
import { addMonths, dateOf, formatInstant, parseInstant } from "./time.js";

test.each([
  ["2026-01-05", "2026-01-05T00:00:00Z"],
  ["2026-01-05 10:30", "2026-01-05T10:30:00Z"],
  ["2026-01-05t10:30:00z", "2026-01-05T10:30:00Z"],
  ["2026-01-05 10:30:00 UTC", "2026-01-05T10:30:00Z"],
  ["2026-01-05T00:30:00+02:00", "2026-01-04T22:30:00Z"],
  ["2026-01-05 00:30:00 -0530", "2026-01-05T06:00:00Z"],
  ["2026-01-05 00:30:00+01", "2026-01-04T23:30:00Z"],
  ["2026-01-05T10:00:00.123456789Z", "2026-01-05T10:00:00.123456Z"],
  ["1969-12-31T23:59:59.5Z", "1969-12-31T23:59:59.5Z"],
  ["2016-12-31T23:59:60Z", "2017-01-01T00:00:00Z"],
  ["0001-01-01", "0001-01-01T00:00:00Z"],
  ["9999-12-31T23:59:59Z", "9999-12-31T23:59:59Z"],
  ["9999-12-31T23:59:59.999999Z", "9999-12-31T23:59:59.999968Z"],
])("%s is %s", (text, instant) => {
  expect(formatInstant(parseInstant(text))).toBe(instant);
});

test.each([
  "",
  "2026-02-29",
  "2026-13-01",
  "2026-04-31",
  "2026-01-00",
  "2026-01-05T24:00:00Z",
  "2026-01-05T10:00+24:00",
  "5/1/2026",
  "2026-01-05\n",
])("%j is no time", (text) => {
  expect(() => parseInstant(text)).toThrow(Fault);
});

test("reads what Date writes", () => {
  const dates = fc.date({ min: new Date("1700-01-01"), max: new Date("2250-01-01"), noInvalidDate: true });
  fc.assert(
    fc.property(dates, (date) => parseInstant(date.toISOString()) === date.getTime() * 1000),
    { seed: 1, numRuns: 2000 },
  );
});

test.each([
  ["2024-01-31T08:00:00Z", 1, "2024-02-29T08:00:00Z"],
  ["2024-02-29T08:00:00Z", -12, "2023-02-28T08:00:00Z"],
])("%s and %i months is %s", (start, months, end) => {
  expect(formatInstant(addMonths(parseInstant(start), months))).toBe(end);
});

test("a date is the one that Date counts to, also where a month or a day runs on", () => {
  const [years, months, days] = [
    [-400, 10_400],
    [-30, 30],
    [0, 32],
  ].map(([min, max]) => fc.integer({ min, max }));
  const check = (year, month, day) =>
    dateOf(year, month, day) === new Date(0).setUTCFullYear(year, month - 1, day) * 1000;
  fc.assert(fc.property(years, months, days, check), { seed: 6, numRuns: 5000 });
});
