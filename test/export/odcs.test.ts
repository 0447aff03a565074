import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { expect, it } from "vitest";
import { parse } from "yaml";
import { loadCatalog } from "../../src/catalog/load-catalog.js";
import { exportContract } from "../../src/evolution/exports/index.js";
import { parseNumber } from "../../src/value/exact-number.js";
import { loadOdcs } from "../contracts/odcs.js";
import { schemas, values } from "../enforcer/generated.js";
import { accepts, contractOf } from "./exported.js";

const RUNS = Number(process.env.WEIR_TEST_RUNS ?? 150);

async function roundTrip(contract) {
  const exported = await exportContract(contract, "odcs");
  return { ...exported, again: loadOdcs(exported.text) };
}

const [parcels] = (await loadCatalog(fileURLToPath(new URL("every-kind.yaml", import.meta.url)))).contracts;

it("keeps the rules, thresholds, owners and personal fields", async () => {
  const { losses, again, text } = await roundTrip(parcels);
  const { name, version, status, sunset, quality, governance, rules } = parcels.definition;
  expect([losses, again.warnings.map(({ message }) => message)]).toEqual([
    [],
    [expect.stringContaining("retention")],
  ]);
  expect(again.definition).toMatchObject({ name, version, status, sunset, quality, governance });
  expect(again.definition.rules.slice(0, 3)).toEqual(rules);
  expect(again.shape.field("stops").item().field("city").pii).toBe(true);
  expect(parse(text, { version: "1.1" })).toEqual(parse(text));
});

it("keeps the verdicts on messages that differ from a valid one in two fields", async () => {
  const { again } = await roundTrip(parcels);
  const place = { city: "Oslo", floor: null };
  const valid = {
    id: "3f0e0c52-6f5b-4c55-9d0e-0f6f3b1c2a11",
    weight: 2,
    sent_at: "2026-01-05T10:00:00Z",
    size: "S",
    stops: [place],
  };
  const key = fc.constantFrom(...parcels.shape.fieldNames, "other");
  const value = fc.constantFrom(
    ...[
      undefined,
      null,
      true,
      0,
      1.1,
      12.5,
      31,
      1767607200000,
      parseNumber("9007199254740993"),
      parseNumber("9007199254740994"),
    ],
    ...["no", "1.10", "it's", "P12", "p1234", "2026-01-05", "10:00:00Z", "10:00:00", "2026-01-05T10:00:00"],
    ...[
      place,
      { city: "Oslo" },
      { ...place, kind: "shop" },
      { ...place, kind: "home" },
      { ...place, a: 1, b: 2 },
    ],
    ...[
      [],
      [place, place],
      [null],
      [{ ...place, floor: -2 }],
      [{ ...place, kind: "shop" }],
      [[0, null]],
      [[1], [2]],
    ],
  );
  const seen = { true: 0, false: 0 };
  for (const changes of fc.sample(fc.array(fc.tuple(key, value), { minLength: 1, maxLength: 2 }), {
    seed: 1,
    numRuns: 2500,
  })) {
    const entries = Object.entries({ ...valid, ...Object.fromEntries(changes) });
    const message = Object.fromEntries(entries.filter(([, member]) => member !== undefined));
    if (accepts(again, message) !== accepts(parcels, message)) expect.fail(JSON.stringify(changes));
    seen[accepts(parcels, message)]++;
  }
  expect(Math.min(seen.true, seen.false)).toBeGreaterThan(200);
});

it("keeps the verdicts of generated schemas, and with a loss refuses nothing that was valid", async () => {
  const samples = fc.sample(values(), { seed: 1, numRuns: 80 }).map((x) => ({ x }));
  const types = ["object", "array", "string", "number", "integer"];
  let exact = 0;
  for (const [index, schema] of fc.sample(schemas(2020, 1), { seed: 4, numRuns: RUNS }).entries()) {
    const type = types[index % 6] && [types[index % 6], ...(index % 4 === 0 ? [] : ["null"])];
    const x = { ...(type && { type }), allOf: [schema] };
    const contract = contractOf({
      schema: { type: "object", required: index % 4 === 0 ? ["x"] : [], properties: { x } },
    });
    const { losses, again } = await roundTrip(contract);
    if (losses.length === 0) exact++;
    for (const message of [{}, ...samples]) {
      const [before, after] = [accepts(contract, message), accepts(again, message)];
      if (before !== after && (before || losses.length === 0))
        expect.fail(JSON.stringify({ x, message, before }));
    }
  }
  expect(exact).toBeGreaterThan(RUNS / 4);
});

const objectWith = (x) => ({ type: "object", required: ["x"], properties: { x } });

it.each([
  [{ fields: { "x?": "string" }, strict: true }, ["strict"]],
  [
    { schema: { type: "object", properties: { x: { type: "string" } } } },
    ["that a field which may be left out may not be null (at x)"],
  ],
  [{ schema: objectWith({}) }, ["that a field which may be null must be there (at x)"]],
  [{ schema: { type: "array" } }, ["messages other than objects: only an object passes"]],
  [{ fields: { x: "string | integer" } }, ["a choice among several types, or none (at x)"]],
  [{ schema: objectWith({ type: "array", items: { $ref: "#" } }) }, ["recursion (at x[])"]],
  [
    { schema: objectWith({ enum: ["2026-01-05"], format: "date" }) },
    ["an enum of times, arrays or objects (at x)"],
  ],
  [{ fields: { x: "string" }, quality: { window: "1m", slo: 0.9 } }, ["under quality: window, slo"]],
  [
    {
      schema: { type: "object", anyOf: [objectWith({}), objectWith({})] },
      rules: [{ name: "r", sql: "x IS NULL" }],
    },
    ["anyOf (at $)", 'the rule "r", which reads what is not expressed'],
  ],
])("declares what it loses: %#", async (written, losses) => {
  expect((await roundTrip(contractOf(written))).losses).toEqual(losses);
});

it("keeps names and values as text", async () => {
  const texts = [
    "",
    " ",
    "null",
    "No",
    "1e3",
    "007",
    "a: b",
    "a, b",
    "#",
    "- a",
    "'",
    '"',
    "\\",
    "a\nb",
    "\0",
    "\ud800",
    "\u00a0a",
    "“a”",
    "\u2028",
    "\x85",
    "\ufeff",
    "__proto__",
    "<<",
    "a.b",
  ];
  const properties = Object.fromEntries(
    texts.map((text) => [text, { enum: [text, null], description: text }]),
  );
  const rules = texts.slice(1).map((name) => ({ name, sql: "TRUE", message: name, severity: "error" }));
  const { again, losses } = await roundTrip(contractOf({ schema: { type: "object", properties }, rules }));
  expect([losses, again.definition.rules.slice(0, rules.length)]).toEqual([[], rules]);
  for (const text of texts) {
    expect([text, "other"].map((value) => accepts(again, Object.fromEntries([[text, value]])))).toEqual([
      true,
      false,
    ]);
  }
});

it.each(["odcs", "sql"])(
  "writes %s for references that multiply, and says where it stopped",
  async (kind) => {
    const next = (level) => ({ $ref: `#/$defs/d${level + 1}` });
    const levels = Array.from({ length: 40 }, (_, at) => [
      `d${at}`,
      { type: ["object", "null"], properties: { a: next(at), b: next(at) } },
    ]);
    const schema = { type: "object", ...next(-1), $defs: { ...Object.fromEntries(levels), d40: {} } };
    const { losses } = await exportContract(contractOf({ schema }), kind);
    expect(losses).toContainEqual(expect.stringContaining("what lies past the first"));
  },
);

it("writes a file that loads, however deep the references lead", async () => {
  const levels = Array.from({ length: 150 }, (_, at) => [
    `d${at}`,
    objectWith({ $ref: `#/$defs/d${at + 1}` }),
  ]);
  const $defs = { ...Object.fromEntries(levels), d150: {} };
  const { losses } = await roundTrip(contractOf({ schema: { $ref: "#/$defs/d0", $defs } }));
  expect(losses).toEqual([expect.stringContaining("or 100 levels")]);
});
