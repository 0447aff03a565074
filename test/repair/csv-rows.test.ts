import { expect, test } from "vitest";
import { replay } from "../../src/repair/replay.js";
import { COERCING, fakeSink, numbers, STRICT, stage } from "./stage.js";

const optional = (contract) => ({ ...contract, schema: { ...contract.schema, required: [] } });

async function replayed(csv, fix, options = {}, first = STRICT) {
  const { folder, add, run, queue } = stage({
    contracts: [optional(first)],
    route: { from: "file:in.csv", to: "file:out.jsonl" },
  });
  folder.write("in.csv", csv);
  await run();
  add(optional(fix));
  const sink = fakeSink();
  const { groups } = await replay(await queue(sink), options);
  return { sent: sink.texts(), codes: groups.map(({ values }) => values.code) };
}

test.each([
  ["ambiguous", "n;a\n1.000;x\n"],
  ["rounded_number", "n,a\n1.23E+15,x\n"],
  ["rounded_number", "n,a\n1.23457E+25,x\n"],
  ["duplicate_column", "n,N\n1,2\n"],
  ["missing_column", "a,b\n1,2\n"],
  ["malformed", 'n,a\n{"n":1}\n'],
])("a row that was rejected as %s stays, although its JSON passes", async (code, csv) => {
  expect(await replayed(csv, COERCING)).toEqual({ sent: [], codes: [code] });
});

test("a patch mends a cell that reads two ways, but only by changing that cell", async () => {
  const patch = (row) => (row.a === "x" ? { ...row, n: 1000 } : { ...row, a: "z" });
  expect(await replayed("n;a\n1.000;x\n2.000;y\n", COERCING, { patch })).toEqual({
    sent: ['{"n":1000,"a":"x"}'],
    codes: ["ambiguous"],
  });
});

test("a row passes once a version names one of its columns", async () => {
  const renamed = { ...COERCING, schema: { type: "object", properties: { a: { type: "string" } } } };
  expect((await replayed("a,b\nx,y\n", renamed)).sent).toEqual(['{"a":"x","b":"y"}']);
});

test.each([
  ["integer", "active", { sent: [], codes: ["rounded_number"] }],
  ["integer", "draft", { sent: [], codes: ["type"] }],
  ["number", "active", { sent: ['{"n":1.23E+15,"a":"x"}'], codes: [] }],
])(
  "a rounded cell that was only warned of, once its field is of the type %s in a version that is %s",
  async (type, status, wanted) => {
    const first = numbers("1.0.0", { type: "number" }, { a: { type: "boolean" } });
    expect(
      await replayed("n,a\n1.23E+15,x\n", numbers("1.1.0", { type }, {}, { status }), {}, first),
    ).toEqual(wanted);
  },
);
