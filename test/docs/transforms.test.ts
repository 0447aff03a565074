import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { CONVERSIONS, STEP_KINDS } from "../../src/route/transforms/options.js";
import { through } from "../transforms/stage.js";
import { tableUnder } from "./tables.js";
import { follow } from "./terminal.js";

const PAGE = "docs/transforms.md";

test("the page can be followed", () => follow(PAGE));

test.each(tableUnder(PAGE, "Steps"))("shows %s", async (_name, _does, [step], [record], [result]) => {
  expect(await through(`{ ${step} }`, record)).toBe(result);
});

test.each(tableUnder(PAGE, "Expressions"))("shows %s", async ([expression], [record], [value]) => {
  expect(await through(`{ add: { x: { ${expression} } } }, { select: [x] }`, record)).toBe(`{"x":${value}}`);
});

test.each(tableUnder(PAGE, "When a step fails"))(
  "shows %s",
  async ([code], _when, [step], [record], [actual]) => {
    expect(await through(`{ ${step} }`, record)).toMatchObject({ code, actual });
  },
);

test("names every step's code, and every conversion", () => {
  const text = readFileSync(new URL(`../../${PAGE}`, import.meta.url), "utf8");
  const names = [...STEP_KINDS.map((kind) => `transform_${kind}`), ...Object.keys(CONVERSIONS)];
  expect(names.filter((name) => !text.includes(`\`${name}\``))).toEqual([]);
});
