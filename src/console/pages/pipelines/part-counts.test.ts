import { expect, test } from "vitest";
import { countAt } from "./part-counts.js";
import { outlineOf } from "./yaml/outline.js";

test("a contract is not blamed for what the sink refused", () => {
  const { parts } = outlineOf("from: a\ncontract: in@1\noutput_contract: out@1\nto: b\ndlq: c\n");
  const run = {
    counts: { read: 20, delivered: 5, filtered: 0, rejected: 15 },
    rejectedBy: { violation: 3, transform: 4, rejected_by_sink: 8 },
    quality: [
      { contract: "in", report: { invalid: 1 } },
      { contract: "out", report: { invalid: 10 } },
    ],
  };
  expect(parts.slice(1).map((part) => countAt(part, parts, run))).toEqual([
    "20 read",
    "1 invalid",
    "2 invalid",
    "5 delivered, 8 refused",
    "15 rejected",
  ]);
});
