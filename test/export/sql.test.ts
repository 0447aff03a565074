import fc from "fast-check";
import { afterAll, beforeAll, expect, it } from "vitest";
import { loadCatalog } from "../../src/catalog/load-catalog.js";
import { exportContract } from "../../src/evolution/exports/index.js";
import { parseNumber } from "../../src/value/exact-number.js";
import { tableUnder } from "../docs/tables.js";
import { schemas, values } from "../enforcer/generated.js";
import { codeBlocks } from "../markdown.js";
import { describePostgres, startPostgres } from "../services/postgres.js";
import { CONTRACTS, folderWith, runWeir } from "../weir.js";
import { countingScript, countsIn } from "./counted.js";
import { accepts, contractOf } from "./exported.js";
import { ROWS, RULES, SCHEMA } from "./sql-rules.js";

const RUNS = Number(process.env.WEIR_TEST_RUNS ?? 60);
/** Far from the defaults, since the query must not depend on them. */
const SESSION = "SET TimeZone = 'Pacific/Chatham'; SET standard_conforming_strings = off; SET jit = off;";

const NOT_NULL = { type: ["object", "array", "string", "number", "boolean"] };

const lossesOf = async (written) => (await exportContract(contractOf(written), "sql")).losses;

describePostgres("exported SQL on PostgreSQL", () => {
  let postgres;
  beforeAll(async () => {
    postgres = await startPostgres();
  });
  afterAll(() => postgres?.stop());

  /**
   * Weir's valid rows and its invalid ones are counted apart, so that equal counts mean the same rows.
   * Where something was declared lost, the query may miss a bad row, but must still count no good one.
   */
  async function compare(cases) {
    const runs = [];
    for (const { label, contract, rows } of cases) {
      const groups = [[], []];
      for (const row of rows) groups[accepts(contract, row) ? 0 : 1].push(row);
      runs.push({ label, groups, ...(await countingScript(contract, groups)) });
    }
    const counts = countsIn(postgres.run([SESSION, ...runs.map(({ script }) => script)].join("\n")));
    return runs.map(({ label, losses, groups: [valid, invalid] }, at) => {
      const [ofValid, ofInvalid] = counts.slice(2 * at);
      expect([ofValid["total all"], ofInvalid["total all"]]).toEqual([valid.length, invalid.length]);
      const wrong = ofValid["total invalid"];
      const missed = invalid.length - ofInvalid["total invalid"];
      return { label, losses, wrong, missed, valid: valid.length, invalid: invalid.length };
    });
  }

  async function expectSameRows(cases) {
    const results = await compare(cases);
    expect(
      results.filter(({ wrong, missed, valid, invalid }) => wrong + missed > 0 || valid * invalid === 0),
    ).toEqual([]);
    return results;
  }

  it("counts the same rows as each rule does", async () => {
    const results = await expectSameRows(
      RULES.map((sql) => ({
        label: sql,
        contract: contractOf({ schema: SCHEMA, rules: [{ name: "r", sql }] }),
        rows: ROWS,
      })),
    );
    expect(results.flatMap(({ losses }) => losses)).toEqual([]);
  });

  it.each([
    ["in one column", (items) => ({ type: "array", items }), (all) => all.map((value) => [value])],
    // A column has no way to hold a null apart from a missing field.
    [
      "as rows",
      (schema) => ({
        type: "object",
        properties: { a: NOT_NULL, b: NOT_NULL, c: NOT_NULL, ab: NOT_NULL },
        // Many schemas say nothing of an object, so each judges a column too.
        allOf: [schema, { properties: { a: schema } }],
      }),
      (all) => all.filter(isRow),
    ],
  ])("counts the same rows as generated schemas, with messages %s", async (_, wrap, messagesOf) => {
    const samples = messagesOf(fc.sample(values(), { seed: 1, numRuns: 300 }));
    const cases = [];
    for (const [index, schema] of fc.sample(schemas(2020, 2), { seed: 2, numRuns: RUNS }).entries()) {
      const contract = contractOf({ schema: wrap(schema), strict: index % 4 === 0 });
      const { text } = await exportContract(contract, "sql");
      cases.push({ label: JSON.stringify(schema), contract, rows: samples.filter(fitsColumnsOf(text)) });
    }
    const results = await compare(cases);
    const isExact = ({ losses }) =>
      losses.every((loss) => /^(the difference between|fields that the schema)/.test(loss));
    expect(results.filter((result) => result.wrong > 0 || (isExact(result) && result.missed > 0))).toEqual(
      [],
    );
    expect(
      results.filter((result) => isExact(result) && result.valid * result.invalid > 0).length,
    ).toBeGreaterThan(RUNS / 4);
  });

  it("counts generated orders by field and by rule", async () => {
    const [orders] = (await loadCatalog(`${CONTRACTS}/orders/1.2.0.yaml`)).contracts;
    const mostly = (good, ...bad) => fc.constantFrom(...Array(8).fill(good), ...bad);
    const item = fc.record({
      sku: mostly("A", "", 7),
      quantity: mostly(1, 0, 1.5, null),
      price: mostly(2.5, -1, "2"),
    });
    const order = fc.record({
      order_id: mostly("3f0e0c52-6f5b-4c55-9d0e-0f6f3b1c2a11", "7", undefined),
      email: mostly("buyer@example.com", "buyer", undefined),
      amount: mostly(19.99, -0.01, undefined),
      currency: mostly("EUR", "GBP"),
      created_at: mostly("2026-01-05T10:00:00Z", undefined),
      items: fc.array(item, { maxLength: 2 }),
    });
    const rows = JSON.parse(JSON.stringify(fc.sample(order, { seed: 3, numRuns: 1000 })));
    const expected = {
      "total all": 1000,
      "total invalid": rows.filter((row) => !accepts(orders, row)).length,
    };
    for (const row of rows) {
      const broken = orders
        .judge(row)
        .findings.map(({ rule, path }) => (rule ? `rule ${rule}` : `field ${/^\w+/.exec(path)}`));
      for (const name of new Set(broken)) expected[name] = (expected[name] ?? 0) + 1;
    }
    expect(Object.keys(expected)).toHaveLength(10);
    expect(countsIn(postgres.run((await countingScript(orders, [rows])).script))).toEqual([expected]);
  });

  it("gives formats and patterns the verdicts that the manual shows", async () => {
    const examples = (heading) => tableUnder("docs/formats.md", heading);
    const parsed = (texts) =>
      texts.map((text) => (text.startsWith('"') ? JSON.parse(text) : parseNumber(text)));
    const formats = ["JSON Schema's formats", "OpenAPI's formats", "Avro's timestamps"]
      .flatMap(examples)
      .filter(([, , , invalid]) => invalid.length > 0)
      .map(([[format], , valid, invalid]) => [
        { format },
        [...valid, ...invalid].filter((text) => !text.includes("xn--x")),
      ]);
    const patterns = ["Examples", "Python and Java syntax"]
      .flatMap(examples)
      .map(([[pattern], valid, invalid]) => [{ pattern }, [...valid, ...invalid]]);
    const more = [
      [{ pattern: "^a{2,300}$" }, [1, 256, 300, 301].map((length) => `"${"a".repeat(length)}"`)],
      [{ pattern: "(?m)^b$" }, ['"a\\rb"', '"ab"']],
      [{ pattern: "^(?=.*\\d)(?<!x)\\S+\\B.$|[]" }, ['"a1b"', '"a\\u00a01b"', '"a1-"', '"abc"']],
      [{ pattern: "^[^\\]^-][\\\\-]$" }, ['"a\\\\"', '"a-"', '"^-"', '"]-"']],
    ];
    const results = await compare(
      [...formats, ...patterns, ...more].map(([schema, texts]) => ({
        label: schema.format ?? schema.pattern,
        contract: contractOf({ schema }),
        rows: parsed(texts),
      })),
    );
    const [lost, kept] = [true, false].map((isLost) =>
      results.filter(({ losses }) => losses.length > 0 === isLost),
    );
    expect(kept.filter(({ wrong, missed }) => wrong + missed > 0)).toEqual([]);
    expect(lost.map(({ label }) => label).join(" ")).toBe(
      String.raw`idn-email idn-hostname ipv6 uri uri-reference iri iri-reference uri-template relative-json-pointer regex ^(?P<n>\d)(?P=n)$`,
    );
  });

  it("follows lifecycle states, and a required field that may be null", () =>
    expectSameRows([
      {
        contract: contractOf({
          schema: {
            type: "object",
            required: ["state", "carrier", "note"],
            properties: {
              state: { enum: ["new", "sent"] },
              carrier: { type: "string" },
              note: { type: ["string", "null"] },
            },
          },
          lifecycle: {
            state_field: "state",
            states: { new: { optional: ["carrier"] }, sent: { required: ["note"] } },
          },
        }),
        rows: ["new", "sent"].flatMap((state) =>
          [null, "x"].flatMap((note) => [
            { state, note },
            { state, note, carrier: "c" },
          ]),
        ),
      },
    ]));

  it("keeps names and values as text", async () => {
    const texts = [
      "'",
      '"',
      "\\",
      "\\'",
      "'; SELECT 1/0; --",
      '"; SELECT 1/0; --',
      "a\nSELECT 1/0;",
      "\r",
      "$$",
      ":a",
      "*/",
      "\u202e",
      "judged",
      "é😀",
    ];
    const cases = texts.map((text) => ({
      label: text,
      contract: contractOf({
        name: text.replace(/\s/g, "") || "blank",
        schema: {
          type: "object",
          properties: {
            [text]: { enum: [text, "a"] },
            inner: { type: "object", properties: { [text]: { const: [text] } } },
          },
        },
        rules: [
          { name: text, sql: `"${text.replaceAll('"', '""')}" = '${text.replaceAll("'", "''")}'` },
          { name: `${text}!`, cel: "true" },
        ],
      }),
      rows: [
        { [text]: text, inner: { [text]: [text] } },
        { [text]: "a" },
        { [text]: "b" },
        { inner: { [text]: [] } },
      ],
    }));
    await expectSameRows(cases);
    for (const { contract } of cases) {
      const { text } = await exportContract(contract, "sql");
      expect(postgres.run(`SET search_path = pg_temp;\n${text}`)).toMatch(
        /^total\|all\|\|0\ntotal\|invalid\|error\|0\n/,
      );
    }
  });

  it("renames a column that PostgreSQL would refuse or cut", async () => {
    const long = "é".repeat(40);
    const fields = Object.fromEntries(
      ["xmin", "xmin_1", "", "a\0", `${long}a`, `${long}b`].map((key) => [key, "string"]),
    );
    const { text, losses } = await exportContract(contractOf({ fields }), "sql");
    const columns =
      "SELECT attname FROM pg_attribute WHERE attrelid = 'sample'::regclass AND attnum > 0 ORDER BY attnum;";
    const names = postgres.run(`SET search_path = pg_temp;\n${text}${columns}`).trim().split("\n").slice(-6);
    expect(names).toEqual([
      "xmin_2",
      "xmin_1",
      "_1",
      "a\ufffd_1",
      `${"é".repeat(30)}_1`,
      `${"é".repeat(30)}_2`,
    ]);
    expect(losses).toHaveLength(5);
  });

  it("prints what the manual shows", async () => {
    const block = (name) => codeBlocks("docs/export.md").find(({ info }) => info === name).code;
    const cwd = folderWith({ "refunds.yaml": block("refunds.yaml") });
    const { stdout } = await runWeir(["export", "refunds.yaml", "--as", "sql"], { cwd });
    const script = ["SET search_path = pg_temp;", "\\o /dev/null", stdout, "\\o", block("rows"), stdout].join(
      "\n",
    );
    expect(postgres.run(script, []).replace(/ +$/gm, "").trimEnd()).toBe(block("counts").trimEnd());
  });
});

function isRow(value) {
  return (
    value !== null &&
    typeof value === "object" &&
    !Array.isArray(value) &&
    !Object.values(value).includes(null)
  );
}

/** Whether each field's value has its column's type. */
function fitsColumnsOf(text) {
  const tests = {
    text: (v) => typeof v === "string",
    bigint: Number.isInteger,
    numeric: Number.isFinite,
    boolean: (v) => v === !!v,
  };
  const columns = [...text.matchAll(/^ {2}"(\w+)" (text|bigint|numeric|boolean)/gm)];
  return (row) => columns.every(([, key, type]) => row[key] === undefined || tests[type](row[key]));
}

it.each([
  [{ rules: [{ name: "r", cel: "true" }] }, 'the rule "r", which uses CEL'],
  [{ rules: [{ name: "r", sql: "SQRT(n) > 1" }] }, 'the rule "r", which uses SQRT'],
  [{ rules: [{ name: "r", sql: "s LIKE t" }] }, 'the rule "r", which uses a pattern that is not plain text'],
  [
    { rules: [{ name: "r", sql: "id > 1" }] },
    'the rule "r", which uses the order of values that may have several types',
  ],
  [
    { rules: [{ name: "r", sql: "at LIKE '%Z'" }] },
    'the rule "r", which uses a look at the text of a timestamptz column',
  ],
  [
    { rules: [{ name: "r", sql: `${"1 / (".repeat(40)}n${")".repeat(40)} > 0` }] },
    'the rule "r", which uses more nesting than can be written out',
  ],
  [
    { schema: { properties: { a: {} }, anyOf: [{ required: ["a"] }, { not: {} }, {}] } },
    "the difference between a null and a missing field (at a)",
  ],
  [{ schema: { items: { $ref: "#" } } }, "recursion (at [])"],
  [{ schema: { const: "\0" } }, "text that PostgreSQL cannot hold (at $)"],
  [
    { schema: { properties: { a: { type: "string" } } } },
    "the difference between a null and a missing field (at a)",
  ],
])("says what it cannot express: %#", async (written, loss) => {
  expect(await lossesOf({ schema: SCHEMA, ...written })).toEqual([loss]);
});
