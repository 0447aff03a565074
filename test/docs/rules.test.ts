import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { defineContract } from "../../src/index.js";
import { FUNCTIONS as CEL_FUNCTIONS, METHODS } from "../../src/rules/cel/functions.js";
import { MACROS } from "../../src/rules/cel/macros.js";
import { OPERATORS as CEL_OPERATORS } from "../../src/rules/cel/operators.js";
import { AGGREGATES } from "../../src/rules/sql/aggregates.js";
import { CAST_TYPES } from "../../src/rules/sql/casts.js";
import { FUNCTIONS } from "../../src/rules/sql/functions.js";
import { OPERATORS } from "../../src/rules/sql/operators.js";
import { codeBlocks } from "../markdown.js";
import { rulesOn } from "../rules/rules-on.js";
import { tableUnder } from "./tables.js";

const PAGE = "docs/rules.md";
const [contract, message, violation] = codeBlocks(PAGE).map(({ code }) => parse(code));
const context = { key: Buffer.from("7"), headers: [["source", Buffer.from("web")]] };
const column = (index, ...headings) =>
  headings.flatMap((heading) => tableUnder(PAGE, heading).flatMap((row) => row.at(index)));

test("the contract passes the message, and gives the violation shown", () => {
  const orders = defineContract(contract);
  expect(orders.check(message).errors).toEqual([]);
  expect(orders.check({ ...message, amount: 60 }).errors).toEqual([violation]);
});

describe("SQL", () => {
  const { verdict, refusal } = rulesOn("sql", contract.schema.properties);

  // Unknown would pass too.
  test.each(column(-1, "Fields", "Operators", "Types in a cast", "Times", "Functions", "Aggregates"))(
    "%s",
    (example) => {
      expect(verdict(`(${example}) IS TRUE`, message)).toBe(true);
    },
  );

  test.each(tableUnder(PAGE, "What is refused at load"))("%s is refused", ([source], [error]) => {
    expect(refusal(source).replace(/^\d+: /, "")).toBe(error);
  });

  test.each([
    ["Operators", Object.keys(OPERATORS)],
    ["Types in a cast", CAST_TYPES],
    ["Functions", Object.keys(FUNCTIONS)],
    ["Aggregates", [...Object.keys(AGGREGATES), "DISTINCT", "FILTER"]],
  ])("%s lists just what there is", (heading, names) => {
    expect(new Set(column(0, heading))).toEqual(new Set(names));
  });
});

describe("CEL", () => {
  const { verdict } = rulesOn("cel", contract.schema.properties);

  test.each(column(-1, "Names", "CEL operators", "CEL functions"))("%s", (example) => {
    expect(verdict(example, message, context)).toBe(true);
  });

  test("every operator and function is listed", () => {
    const operators = Object.keys(CEL_OPERATORS).map((name) => name.replace("_", ""));
    const names = [...operators, ...CEL_FUNCTIONS.keys(), ...METHODS.keys(), ...MACROS.keys()];
    expect(column(0, "Names", "CEL operators", "CEL functions")).toEqual(expect.arrayContaining(names));
  });
});
