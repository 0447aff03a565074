import { expect, test } from "vitest";
import { idScopeOf, stepReads } from "./run-params.js";

test.each([
  [{ filter: { sql: "day = :day" } }, true],
  [{ filter: { sql: "at::day = :days" } }, false],
  [{ add: { a: 1, b: { sql: ":day || 'x'" } } }, true],
  [{ add: { a: ":day", b: null, c: { value: { sql: ":day" } } } }, false],
  [{ default: { a: { cel: "params.day" } } }, true],
  [{ add: { a: { cel: "params.?day.orValue('')" } } }, true],
  [{ add: { a: { cel: "params['day']" } } }, true],
  [{ add: { a: { cel: "params.days + params['week'] + message.params + message.?params" } } }, false],
  [{ add: { a: { cel: "params" } } }, true],
  [{ filter: { cel: "params[message.kind] == 'on'" } }, true],
  [{ filter: { cel: "params.exists(name, params[name] == message.kind)" } }, true],
  [{ function: "./tidy.js" }, true],
  [{ drop: ["day"] }, false],
])("whether %j reads the parameter day: %s", (step, reads) => {
  expect(stepReads(step, "day")).toBe(reads);
});

test("only the parameters that shape a record change its id", () => {
  const values = { day: "monday", file: "a" };
  expect([undefined, { values, shaping: [] }].map((params) => idScopeOf("p", params))).toEqual(["p", "p"]);
  expect(idScopeOf("p", { values, shaping: ["day"] })).toBe('["p",["day","monday"]]');
});
