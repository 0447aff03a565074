import fc from "fast-check";
import { expect, test } from "vitest";
import { tryHalves } from "../../bench/infer-halves.js";
import { decodeJson } from "../../src/codec/json.js";
import { draftContract, Profile } from "../../src/evolution/infer/index.js";
import { parseContract } from "../../src/index.js";
import { DEFAULT_LIMITS } from "../../src/value/limits.js";
import { codeBlocks } from "../markdown.js";
import { infer } from "./drafts.js";

const SEED = 7;
const text = fc.string({ unit: "binary", maxLength: 6 });
const big = fc
  .constantFrom("9007199254740993", "1e400", "-0.1000000000000000000001", "1.0")
  .map((digits) => decodeJson(Buffer.from(digits), DEFAULT_LIMITS));
const key = fc.oneof(
  { weight: 6, arbitrary: fc.constantFrom("a", "b", "status", "price", "email", "name", "by_user", "login") },
  fc.constantFrom(
    "$ref",
    "$id",
    "__proto__",
    "<<",
    "a?",
    "enum",
    "properties",
    "12",
    "Ada Lovelace",
    "a@b.no",
  ),
  fc.stringMatching(/^[g-z]{3}$/),
  text,
);
const leaf = fc.oneof(
  fc.constantFrom(
    null,
    true,
    0,
    1.5,
    "",
    "a",
    "NO",
    "null",
    "2026-01-05",
    "2026-01-05T10:00:00Z",
    "a@b.no",
    "::1",
  ),
  text,
  big,
  fc.double({ noNaN: true, noDefaultInfinity: true }),
);
const { value } = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 3 }, leaf, fc.array(tie("value"), { maxLength: 3 }), {
    weight: 3,
    arbitrary: fc.array(fc.tuple(key, tie("value")), { maxLength: 4 }).map(Object.fromEntries),
  }),
}));

test("a draft loads and accepts all its samples, whatever they are", () => {
  fc.assert(
    fc.property(
      fc.array(value, { minLength: 1, maxLength: 12 }),
      fc.constantFrom(1, 50),
      (samples, copies) => {
        const { contract } = infer(Array(copies).fill(samples).flat());
        expect(samples.filter((sample) => !contract.check(sample).valid)).toEqual([]);
      },
    ),
    { seed: SEED, numRuns: Number(process.env.WEIR_TEST_RUNS ?? 150) },
  );
});

test("no address or phone number gets into a draft, as a value or as a key", () => {
  const secret = fc.constantFrom("zelda@example.com", "+442079460958", "078-05-1120");
  const place = fc.array(key, { maxLength: 3 });
  fc.assert(
    fc.property(value, place, secret, secret, fc.boolean(), (other, path, one, two, asKey) => {
      const holding = (each) =>
        path.reduce((inner, name) => ({ [name]: inner }), asKey ? { [each]: 1 } : each);
      const draft = infer([other, ...Array(40).fill([one, two].map(holding)).flat()]);
      expect(draft.text).not.toMatch(/zelda|7946|1120/);
      expect(draft.personal).not.toEqual([]);
    }),
    { seed: SEED, numRuns: 100 },
  );
});

test("the docs give the share of GitHub's examples that a draft from the others accepts", () => {
  const { code } = codeBlocks("docs/adopting.md").find((block) => block.code.includes("bench/infer.js"));
  expect(tryHalves({ Profile, draftContract, parseContract })).toBe(code.replace(/^\$.*\n/gm, "").trimEnd());
});
