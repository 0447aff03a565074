import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { form } from "../../test/rules/form.js";
import { ORDER, rulesOn } from "../../test/rules/rules-on.js";
import { FUNCTIONS as CEL_FUNCTIONS, METHODS } from "./cel/functions.js";
import { RuleError } from "./index.js";
import { AGGREGATES } from "./sql/aggregates.js";
import { FUNCTIONS } from "./sql/functions.js";

const words = (text) => fc.constantFrom(...text.split(" "));
const soup = (text) =>
  fc.array(words(text), { minLength: 1, maxLength: 9 }).map((tokens) => tokens.join(" "));
const FIELDS = "id amount count currency paid created_at due tags items customer extra extra.a limits";

/** Well formed, but with no care for types. */
function nonsense(leaves, forms) {
  return fc.letrec((tie) => {
    const list = fc.array(tie("any"), { maxLength: 3 }).map((args) => args.join(", "));
    return { any: fc.oneof({ maxDepth: 2 }, words(leaves), ...forms(tie("any"), list)) };
  }).any;
}

const SQL_LEAVES = `${FIELDS} items.price items.parts.cost NULL TRUE 0 -1 2.5 1e400 1e-400 '' 'day' '%' '2026-01-05' NOW() INTERVAL'1'DAY`;
const SQL = [
  soup(
    `${SQL_LEAVES} ( ) ( ) , . [ ] ' " :: + - * = < AND OR NOT IS IN BETWEEN LIKE ESCAPE CASE WHEN THEN ELSE END CAST( AS DATE INTERVAL DAY SUM( ANY( DISTINCT FILTER WHERE TRIM( FROM EXTRACT( /* --`,
  ),
  form(
    "(#) IS NULL",
    nonsense(SQL_LEAVES, (any, list) => [
      form("(# # #)", any, words("+ - * / % || = < AND LIKE ~"), any),
      form("#(#)", fc.constantFrom(...Object.keys(FUNCTIONS)), list),
      form("#(# #)", fc.constantFrom(...Object.keys(AGGREGATES)), fc.constantFrom("", "DISTINCT"), any),
      form(
        "#(# AS #)",
        words("CAST TRY_CAST"),
        any,
        words("TEXT INT DECIMAL(3,1) BOOL DATE TIMESTAMP INTERVAL"),
      ),
      form("CASE # WHEN # THEN # END", any, any, any),
      form("(# = ANY(#))", any, any),
      form("(# IN (#))", any, list),
    ]),
  ),
];

const CEL_LEAVES = `${FIELDS.replace(/\S+/g, "message.$&")} message headers key now x null true 0 -1 1u 2.5 '' 'a' b'a' int [] {} duration('1s')`;
const CEL = [
  soup(`${CEL_LEAVES} ( ) , . .? [ ] { } ' + - ! == < && ? : in has( .all( .map( cel.bind( .orValue(`),
  form(
    "[1].all(x, # != null)",
    nonsense(CEL_LEAVES, (any, list) => [
      form("(# # #)", any, words("+ - * / % == < && in"), any),
      form("#(#)", fc.constantFrom(...CEL_FUNCTIONS.keys()), list),
      form("(#).#(#)", any, fc.constantFrom(...METHODS.keys()), list),
      form("(#).#(x, #)", any, words("all exists exists_one map filter"), any),
      form("(#)[#]", any, any),
      form("{#: #}", any, any),
      form("(# ? # : #)", any, any, any),
    ]),
  ),
];

const MESSAGES = [
  null,
  {},
  {
    id: 7,
    amount: -1.5,
    count: 0,
    currency: "a\\",
    paid: true,
    created_at: "2026-01-05T10:00:00Z",
    due: "2026-01-31",
  },
  {
    id: "",
    tags: ["a", null],
    items: [{ price: 1, parts: [{ cost: 2 }] }, {}],
    extra: { a: [1] },
    limits: { a: 1 },
  },
  {
    amount: "1",
    count: 1.5,
    currency: 1,
    due: "soon",
    tags: {},
    items: [7],
    customer: [],
    extra: { a: Number.NaN },
  },
];

describe.each([
  ["sql", SQL],
  ["cel", CEL],
])("%s", (language, [tokens, wellFormed]) => {
  const { compile } = rulesOn(language, ORDER);

  test("answers any text with a clear error, or with a rule that judges any message", () => {
    const seen = { refused: 0, compiled: 0 };
    const answers = (source) => {
      let rule;
      try {
        rule = compile(source);
      } catch (error) {
        if (!(error instanceof RuleError)) throw error;
        expect(error.message).not.toMatch(/undefined|\[object|\n/);
        expect(error.offset).toBeGreaterThanOrEqual(0);
        expect(error.offset).toBeLessThanOrEqual(source.length);
        seen.refused++;
        return;
      }
      seen.compiled++;
      for (const message of MESSAGES)
        expect(rule.check(message, undefined, [])?.message ?? "").not.toContain("unexpected");
    };
    const anyText = fc.oneof(fc.string(), fc.string({ unit: "binary" }), tokens, {
      arbitrary: wellFormed,
      weight: 5,
    });
    fc.assert(fc.property(anyText, answers), { seed: 1, numRuns: 8000 });
    expect(seen.refused).toBeGreaterThan(500);
    expect(seen.compiled).toBeGreaterThan(500);
  });
});

test.each([
  ["sql", "(", "paid", ")"],
  ["sql", "NOT ", "paid", ""],
  ["sql", "- ", "1 > 0", ""],
  ["sql", "ABS(", "1", ")"],
  ["sql", "CASE ", "1", ""],
  ["sql", "1 IN (", "1", ")"],
  ["sql", "1=ANY(", "1", ")"],
  ["sql", "INTERVAL(", "1", ""],
  ["sql", "", "count", " + 1"],
  ["sql", "", "count", "::INT"],
  ["sql", "", "paid", " IS NULL"],
  ["sql", "", "extra", ".a"],
  ["cel", "(", "true", ")"],
  ["cel", "!", "true", ""],
  ["cel", "[", "1", "]"],
  ["cel", "", "1", " + 1"],
  ["cel", "", "message.extra", ".a"],
])("%s: %s%s%s, 10,000 deep, is refused", (language, before, middle, after) => {
  const source = before.repeat(10_000) + middle + after.repeat(10_000);
  expect(rulesOn(language, ORDER).refusal(source)).toMatch(
    /^\d+: the expression is nested more than 200 deep$/,
  );
});

test.each([
  ["sql", (n) => `count = ${n}`, " OR "],
  ["cel", (n) => `message.count == ${n}`, " || "],
])("%s: a chain of 3,000 conditions is not nesting", (language, condition, or) => {
  const source = Array.from({ length: 3000 }, (_, n) => condition(n)).join(or);
  const { verdict } = rulesOn(language, ORDER);
  expect([verdict(source, { count: 2999 }), verdict(source, { count: 3000 })]).toEqual([true, false]);
});
