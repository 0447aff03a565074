import fc from "fast-check";
import { expect, test } from "vitest";
import { Program } from "../emit/program.js";
import { Faults } from "../report/faults.js";
import { link } from "../schema/link.js";
import { UnknownKeys } from "./unknown-keys.js";

test("the generated search finds an unknown key exactly when the walk reports one", () => {
  const self = { $ref: "#" };
  const schema = {
    properties: { a: self, list: { items: self }, any: {}, pair: { prefixItems: [self, {}] } },
    allOf: [{ properties: { constructor: { anyOf: [self, { type: "null" }] } } }],
    patternProperties: { "^x": self },
  };
  const { root } = link(schema, {}, () => []);
  const keys = new UnknownKeys(root, new Program(root, { maxDepth: 20, maxErrors: 5 }));
  const key = fc.constantFrom("a", "a", "list", "any", "pair", "constructor", "x1", "other");
  const values = fc.object({ key, maxDepth: 3, maxKeys: 2, values: [fc.constantFrom(1, null, undefined)] });
  const answers = new Set();
  const check = (value) => {
    const faults = new Faults(5);
    keys.report(value, faults);
    answers.add(faults.size > 0);
    return keys.existIn(value) === faults.size > 0;
  };
  fc.assert(fc.property(values, check), { seed: 7, numRuns: 2000 });
  expect(answers.size).toBe(2);
});
