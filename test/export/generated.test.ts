import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { compileSchema } from "../../src/enforcer/index.js";
import { exportContract } from "../../src/evolution/exports/index.js";
import { AJV_DEPARTURES } from "../enforcer/ajv-departures.js";
import { schemas, values } from "../enforcer/generated.js";
import { accepts, asJsonSchema, asZod, compilerErrors, contractOf, newAjv } from "./exported.js";

const RUNS = Number(process.env.WEIR_TEST_RUNS ?? 100);
const SAMPLES = fc.sample(values(), { seed: 1, numRuns: 80 });

function contracts(version, draft, strict, count) {
  return fc
    .sample(schemas(version, 2), { seed: version + Number(strict), numRuns: count })
    .map((schema) => contractOf({ schema, strict }, { draft }));
}

function verdictOf(judge, value) {
  try {
    return judge(value);
  } catch {
    return "throws";
  }
}

describe.each([
  [4, "4", false],
  [7, "7", true],
  [2019, "2019-09", false],
  [2019, "2019-09", true],
  [2020, "2020-12", false],
  [2020, "2020-12", true],
])("generated schemas of %i (%s), strict: %s", (version, draft, strict) => {
  /** `judgeOf` gives nothing for an export that declares a loss. A judge gives no boolean for a value it skips. */
  async function expectAgreement(judgeOf) {
    const seen = { true: 0, false: 0 };
    for (const contract of contracts(version, draft, strict, RUNS)) {
      const judge = await judgeOf(contract);
      for (const value of judge ? SAMPLES : []) {
        const verdict = judge(value);
        if (typeof verdict !== "boolean") continue;
        seen[verdict]++;
        if (verdict !== accepts(contract, value)) {
          expect.fail(
            `${verdict} for ${JSON.stringify(value)} by ${JSON.stringify(contract.definition.schema)}`,
          );
        }
      }
    }
    expect(Math.min(seen.true, seen.false)).toBeGreaterThan((RUNS * SAMPLES.length) / 10);
  }

  it("keep their verdicts as JSON Schema, read by Weir", () =>
    expectAgreement(async (contract) => {
      const { text, losses } = await exportContract(contract, "json-schema");
      const { check } = compileSchema(JSON.parse(text));
      return losses.length === 0 && ((value) => check(value).findings.length === 0);
    }));

  it("keep their verdicts as JSON Schema, read by Ajv", () => {
    const ajv = newAjv();
    return expectAgreement(async (contract) => {
      const { text, losses, accepts } = await asJsonSchema(contract, undefined, ajv);
      const departs = (value) =>
        AJV_DEPARTURES.some(({ mayAffect }) => mayAffect?.(text, JSON.stringify(value)));
      return losses.length === 0 && ((value) => (departs(value) ? "skipped" : verdictOf(accepts, value)));
    });
  });

  it("keep their verdicts as zod, which gives back what it was given", () =>
    expectAgreement(async (contract) => {
      const { losses, schema } = await asZod(contract);
      if (losses.length > 0) return undefined;
      return (value) => {
        const { success, data } = schema.safeParse(value);
        if (success) expect(data).toEqual(value);
        return success;
      };
    }));
});

it("exports types that compile, and that admit every valid value", async () => {
  const files = {
    "value.ts": `type Mutable<T> = { -readonly [K in keyof T]: Mutable<T[K]> };
      export const value = <const T>(given: T) => given as Mutable<T>;`,
  };
  const all = [...contracts(2020, "2020-12", true, RUNS / 2), ...contracts(7, "7", false, RUNS / 4)];
  for (const [index, contract] of all.entries()) {
    const valid = SAMPLES.filter((value) => accepts(contract, value)).slice(0, 20);
    // A type whose keys are all optional would refuse an object with none of them, as a likely slip.
    const { text } = await exportContract(contract, "typescript");
    const types = text.replace(/;(?=\n *\})/g, "; [key: symbol]: unknown;");
    const uses = valid.map((value, at) => `export const v${at}: Sample = value(${JSON.stringify(value)});`);
    files[`types-${index}.ts`] = [types, 'import { value } from "./value.js";\nvoid value;', ...uses].join(
      "\n",
    );
    files[`zod-${index}.ts`] = (await exportContract(contract, "zod")).text;
  }
  expect(compilerErrors(files)).toEqual([]);
});
