import { expect, test } from "vitest";
import { connectionOptions, nameOf } from "./options.js";

const problemsOf = (options) =>
  connectionOptions.safeParse(options).error?.issues.map(({ message }) => message);

test("brokers come as a list or in one string, with 9092 for a missing port", () => {
  const { brokers } = connectionOptions.parse({ brokers: ["a:1, b", "[::1]:3"] });
  expect(brokers.map(nameOf)).toEqual(["a:1", "b:9092", "[::1]:3"]);
});

test.each([[""], [[]], ["a:0"], ["a:65536"], ["a,"], ["SSL://user:secret@a:9092"]])(
  "brokers of %j are refused",
  (brokers) => {
    expect(problemsOf({ brokers })).toEqual(["must be one or more HOST:PORT, such as localhost:9092"]);
  },
);

test.each([{}, { password: "a", password_file: "b" }])(
  "a password must be given in one way, not as %j",
  (given) => {
    const sasl = { mechanism: "plain", username: "weir", ...given };
    expect(problemsOf({ brokers: "a", sasl })).toEqual(["needs password or password_file, and not both"]);
  },
);
