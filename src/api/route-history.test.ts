import { expect, test } from "vitest";
import { RateHistory } from "./route-history.js";

test("each point holds what came in its stretch, and a quiet one has no rate", () => {
  const totals = { valid: 5, warned: 0, invalid: 1, tombstone: 0 };
  const history = new RateHistory(totals);
  history.tick(0);
  Object.assign(totals, { valid: 7, warned: 1, invalid: 2, tombstone: 9 });
  history.tick(1500);
  history.tick(2500);
  expect(history.points("second")).toEqual([
    { at: "1970-01-01T00:00:01.500Z", seconds: 1.5, messages: 4, invalid: 1, warned: 1, violationRate: 0.25 },
    { at: "1970-01-01T00:00:02.500Z", seconds: 1, messages: 0, invalid: 0, warned: 0, violationRate: null },
  ]);
});

test("it keeps 5 minutes of seconds and 6 hours of minutes, however long it runs", () => {
  const totals = { valid: 0 };
  const history = new RateHistory(totals);
  for (; totals.valid <= 86_400; totals.valid++) history.tick(totals.valid * 1000);
  expect([history.points("second").length, history.points("minute").length]).toEqual([300, 360]);
  expect(history.points("minute").at(-1)).toMatchObject({ at: "1970-01-02T00:00:00.000Z", messages: 60 });
});
