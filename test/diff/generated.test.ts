import Ajv7 from "ajv";
import Ajv2020 from "ajv/dist/2020.js";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { defineContract, diffContracts } from "../../src/index.js";
import { AJV_DEPARTURES } from "../enforcer/ajv-departures.js";
import { values } from "../enforcer/generated.js";
import { contractPairs, messages, schemaPairs } from "./pairs.js";

/** For a longer search: WEIR_TEST_PAIRS=20 runs twenty times as many. */
const SCALE = Number(process.env.WEIR_TEST_PAIRS ?? 1);
const OPTIONS = {
  strict: false,
  validateSchema: false,
  allErrors: true,
  meta: false,
  code: { optimize: false },
};

/** Checks each pair in both directions. `judges` gives a function for each version: true, false or no opinion. */
function tally(pairs, samples, prepare) {
  const seen = { proofs: 0, witnesses: 0, undecided: 0, confirmed: 0 };
  for (const pair of pairs) {
    const sides = pair.map(prepare);
    const about = (value) => `${JSON.stringify(value)} for ${JSON.stringify(pair)}`;
    for (const [mode, [writer, reader]] of Object.entries({ backward: sides, forward: sides.toReversed() })) {
      const { compatible, changes } = diffContracts(sides[0].contract, sides[1].contract, {
        mode,
        exact: true,
      });
      const witnesses = changes.filter((change) => "witness" in change).map(({ witness }) => witness);
      for (const witness of witnesses) {
        if (writer.accepts(witness) === false || reader.accepts(witness) === true)
          throw new Error(`false ${mode} witness ${about(witness)}`);
        if (writer.accepts(witness) && reader.accepts(witness) === false) seen.confirmed++;
      }
      for (const value of compatible ? samples : []) {
        if (writer.accepts(value) && reader.accepts(value) === false)
          throw new Error(`false ${mode} proof: ${about(value)}`);
      }
      seen[compatible ? "proofs" : witnesses.length > 0 ? "witnesses" : "undecided"]++;
    }
  }
  return seen;
}

/** Calling everything "may break" would be sound too. */
function expectDecisive(seen, undecidedShare) {
  const all = seen.proofs + seen.witnesses + seen.undecided;
  expect(seen.proofs / all).toBeGreaterThan(0.3);
  expect(seen.confirmed / all).toBeGreaterThan(0.2);
  expect(seen.undecided / all).toBeLessThan(undecidedShare);
}

const byWeir = (definition, options) => {
  const contract = defineContract(definition, options);
  return { contract, accepts: (value) => contract.check(value).valid };
};

describe.each([
  ["7", 7, Ajv7],
  ["2020-12", 2020, Ajv2020],
])("draft %s", (draft, version, Ajv) => {
  const samples = fc.sample(values(), { seed: version, numRuns: 300 });

  test(
    "every witness holds under Ajv, and no exact proof has a counter-example",
    () => {
      const ajv = new Ajv(OPTIONS);
      // Ajv applies the keywords beside a $ref in draft 7, which ignores them.
      const pairs = fc
        .sample(schemaPairs(version), { seed: version, numRuns: 150 * SCALE })
        .filter((pair) => version !== 7 || !JSON.stringify(pair).includes('"$ref":"#",'));
      const seen = tally(pairs, samples, (schema) => {
        const [text, validate] = [JSON.stringify(schema), ajv.compile(schema)];
        const { contract, accepts: ours } = byWeir({ name: "pair", schema }, { draft });
        function accepts(value) {
          // Where Ajv is known to depart from the specification, or throws, the enforcer stands in.
          if (AJV_DEPARTURES.some(({ mayAffect }) => mayAffect?.(text, JSON.stringify(value))))
            return ours(value);
          try {
            return validate(value);
          } catch {
            return ours(value);
          }
        }
        return { contract, accepts };
      });
      expectDecisive(seen, 0.06);
    },
    180_000 * SCALE,
  );
});

test(
  "with strict on either side, no exact proof has a counter-example",
  () => {
    const samples = fc.sample(values(), { seed: 1, numRuns: 300 });
    const pairs = fc
      .sample(fc.tuple(schemaPairs(2020), fc.boolean()), { seed: 1, numRuns: 80 * SCALE })
      .map(([[older, newer], strict]) => [
        { name: "pair", schema: older, strict },
        { name: "pair", schema: newer, strict: true },
      ]);
    expectDecisive(
      tally(pairs, samples, (definition) => byWeir(definition)),
      0.1,
    );
  },
  180_000 * SCALE,
);

test(
  "with coercions, defaults, lifecycles and rules, no exact proof has a counter-example",
  () => {
    const samples = fc.sample(messages, { seed: 2, numRuns: 800 });
    const loads = (definition) => {
      try {
        return defineContract(definition);
      } catch {
        return false;
      }
    };
    // A rule may not fit the type that its field was given.
    const pairs = fc
      .sample(contractPairs, { seed: 2, numRuns: 120 * SCALE })
      .filter((pair) => pair.every(loads));
    expect(pairs.length).toBeGreaterThan(70 * SCALE);
    expectDecisive(
      tally(pairs, samples, (definition) => byWeir(definition)),
      0.12,
    );
  },
  180_000 * SCALE,
);
