import fc from "fast-check";
import { expect, test } from "vitest";
import { FORMATS } from "../../../enforcer/formats/index.js";
import { FORMAT_FACTS } from "./format-facts.js";

test.each(Object.entries(FORMAT_FACTS))("what proofs assume of %s is true", (name, facts) => {
  const { samples, outer = "[^]*", within = [] } = facts;
  expect(samples.filter((sample) => !FORMATS[name].test(sample))).toEqual([]);

  const edit = fc.tuple(fc.constantFrom(...samples), fc.nat(40), fc.nat(2), fc.string({ maxLength: 2 }));
  const valid = fc
    .sample(edit, { seed: 1, numRuns: 1500 })
    .map(([text, at, cut, more]) => text.slice(0, at) + more + text.slice(at + cut))
    .filter((text) => FORMATS[name].test(text));
  const pattern = new RegExp(`^(?:${outer})$`, "u");
  expect(valid.length).toBeGreaterThan(50);
  expect(
    valid.filter((text) => !pattern.test(text) || within.some((wider) => !FORMATS[wider].test(text))),
  ).toEqual([]);
});
