import { expect, test } from "vitest";
import { parseTime } from "./time.js";

const NOW = Date.parse("2026-01-05T12:00:00Z");

test.each([
  ["2h", "2026-01-05T10:00:00.000Z"],
  ["1.5d", "2026-01-04T00:00:00.000Z"],
  ["99999d", "1970-01-01T00:00:00.000Z"],
  ["2026-01-02", "2026-01-02T00:00:00.000Z"],
  ["2026-01-02 09:30", "2026-01-02T09:30:00.000Z"],
  ["2026-01-02t09:30:15.25z", "2026-01-02T09:30:15.250Z"],
  ["2026-01-02T09:30:00+02:00", "2026-01-02T07:30:00.000Z"],
])("%s is %s", (text, time) => {
  expect(new Date(parseTime(text, "--since", NOW)).toISOString()).toBe(time);
});

test.each(["", "2", "-2h", "yesterday", "2026-02-30", "2026-01-05T24:00", "05/01/2026"])(
  "%j is refused",
  (text) => expect(() => parseTime(text, "--since", NOW)).toThrow(/^--since must be a time ago such as/),
);
