import Ajv7 from "ajv";
import Ajv2019 from "ajv/dist/2019.js";
import Ajv2020 from "ajv/dist/2020.js";
import Ajv4 from "ajv-draft-04";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { compileSchema } from "../../src/enforcer/index.js";
import { AJV_DEPARTURES } from "./ajv-departures.js";
import { schemas, values } from "./generated.js";
import { accepts } from "./outcomes.js";

const OPTIONS = {
  strict: false,
  validateSchema: false,
  allErrors: true,
  meta: false,
  code: { optimize: false },
};

function verdictOf(validate, value) {
  try {
    return validate(value);
  } catch {
    return "throws";
  }
}

describe.each([
  ["4", 4, Ajv4],
  ["6", 6, Ajv7],
  ["7", 7, Ajv7],
  ["2019-09", 2019, Ajv2019],
  ["2020-12", 2020, Ajv2020],
])("draft %s", (draft, version, Ajv) => {
  const samples = fc.sample(values(), { seed: version, numRuns: 40 });

  it("agrees with Ajv on generated schemas and values", () => {
    const ajv = new Ajv(OPTIONS);
    const seen = { true: 0, false: 0 };
    const property = fc.property(schemas(version, 2), (schema) => {
      const text = JSON.stringify(schema);
      const validate = ajv.compile(schema);
      const { check } = compileSchema(schema, { draft });
      for (const value of samples) {
        if (AJV_DEPARTURES.some(({ mayAffect }) => mayAffect?.(text, JSON.stringify(value)))) continue;
        const theirs = verdictOf(validate, value);
        if (theirs === "throws") continue;
        if (theirs !== (check(value).findings.length === 0))
          throw new Error(`Ajv says ${theirs} of ${JSON.stringify(value)}`);
        seen[theirs]++;
      }
    });
    fc.assert(property, { seed: version, numRuns: 400 });
    expect(Math.min(seen.true, seen.false)).toBeGreaterThan(4000);
  });

  // A value that the quick test rejects, but in which the explanation finds no fault, would pass both.
  it("rejects exactly what the schema's negation accepts", () => {
    const property = fc.property(schemas(version, 2), (schema) => {
      const { check } = compileSchema(schema, { draft });
      const negation = compileSchema({ not: { $ref: "inner" } }, { draft, schemas: { inner: schema } });
      return samples.every(
        (value) => (check(value).findings.length === 0) !== (negation.check(value).findings.length === 0),
      );
    });
    fc.assert(property, { seed: version, numRuns: 150 });
  });
});

describe("Ajv departs from the specification, and Weir does not", () => {
  it.each(AJV_DEPARTURES)("$what", ({ schema, value, valid, draft = "2020-12", options }) => {
    const Ajv = draft === "7" ? Ajv7 : Ajv2020;
    expect(accepts(schema, value, { draft })).toBe(valid);
    expect(verdictOf(new Ajv({ ...OPTIONS, ...options }).compile(schema), value)).not.toBe(valid);
  });
});
