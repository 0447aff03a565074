import { expect, test } from "vitest";
import { decimalValue } from "../value/from-binary.js";
import { viewOf } from "./view.js";

test("a view that would pass its limit is dropped, without being read to its end", () => {
  const unread = {
    get field() {
      throw new Error("read");
    },
  };
  expect(viewOf([Array(70_000).fill(null), unread], [])).toBeUndefined();
  expect(viewOf({ text: "x".repeat(70_000) }, [])).toBeUndefined();
  expect(viewOf({ text: "x" }, [])).toEqual({ text: "x" });
});

test("a decimal's scale does not make it long", () => {
  expect([-4096, 4096].map((scale) => String(decimalValue(Buffer.from([7]), scale)))).toEqual([
    "7e4096",
    "7e-4096",
  ]);
});
