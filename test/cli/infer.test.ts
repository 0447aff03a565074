import { expect, test } from "vitest";
import { parse } from "yaml";
import { infer } from "../../src/cli/infer.js";
import { validate } from "../../src/cli/validate.js";
import { folderWith } from "../weir.js";
import { runCommand } from "./in-process.js";

const run = (files, ...args) => runCommand(infer, folderWith(files), args);

test("learns from several files, and is named after the first", async () => {
  const files = {
    "data/Café sales.2026.json": [{ a: 1, b: 1 }],
    "more.jsonl": '{"a":2}\n',
    "weir.yaml": "broken",
  };
  const { stdout, stderr } = await run(files, "data/Café sales.2026.json", "more.jsonl");
  expect(parse(stdout)).toMatchObject({ name: "Cafe-sales", status: "draft", schema: { required: ["a"] } });
  expect(stderr).toBe("drafted from 2 messages; nothing is marked pii\n");
});

test("leaves out what cannot be read, and does not quote it", async () => {
  const { status, stderr } = await run({ "a.jsonl": '{"a":1}\n{"email":"ada@exam\n' }, "a.jsonl");
  expect(status).toBe(0);
  expect(stderr).toMatch(/^warning: left out 1 unreadable message. The first is file:a.jsonl line 2: /);
  expect(stderr).not.toContain("ada@");
});

test("describes the event inside a wrapper, and one type of event among several", async () => {
  const rows = [
    { op: "c", after: { kind: "order", id: 1 } },
    { op: "c", after: { kind: "user", nick: "x" } },
    { op: "d", after: null },
  ];
  const route = {
    name: "rows",
    contract: "orders",
    from: "file:a.json",
    mode: "observe",
    envelope: "debezium",
  };
  const files = { "a.json": rows, "weir.yaml": { routes: [route] } };
  for (const how of [
    ["a.json", "--envelope", "debezium", "--name", "orders"],
    ["--route", "rows"],
  ]) {
    const { name, schema } = parse((await run(files, ...how, "--where", "kind=order")).stdout);
    expect([name, schema.required]).toEqual(["orders", ["kind", "id"]]);
  }
});

test.each([
  [[], "name a file or an address to learn from, or give --route NAME."],
  [["empty.jsonl"], "there is no message to learn from in file:empty.jsonl."],
  [["a.jsonl", "--where", "a=2"], "there is no message that fits --where to learn from in file:a.jsonl."],
  [["a.jsonl", "--where", "a"], "--where must be FIELD=VALUE, such as type=OrderPlaced."],
  [["a.jsonl", "--name", "../x"], "--name must be up to 200 letters, digits, dots, dashes and underscores."],
  [["a.jsonl", "--envelope", "x"], "--envelope must be one of cloudevents, debezium, connect-json."],
])("refuses %j", async (args, message) => {
  const result = await run({ "a.jsonl": '{"a":1}\n', "empty.jsonl": "" }, ...args);
  expect(result).toEqual({ status: 2, stdout: "", stderr: `${message}\n` });
});

test("types a table's columns, keeps a code's zeros, and accepts the table", async () => {
  const table =
    "zip;Total;paid;Day;E-Mail;note\n00123;1,5;yes;31.01.2026;ada@example.com;\n20095;2;no;01.02.2026;bob@example.com;late\n";
  const folder = folderWith({ "sales.csv": table });
  const { stdout } = await runCommand(infer, folder, ["sales.csv"]);
  expect(parse(stdout).schema).toEqual({
    type: "object",
    required: ["zip", "Total", "paid", "Day", "E-Mail"],
    properties: {
      zip: { type: "string", pii: true },
      Total: { type: "number" },
      paid: { type: "boolean" },
      Day: { type: "string", format: "date" },
      "E-Mail": { type: "string", format: "email", pii: true },
      note: { type: "string" },
    },
  });
  folder.write("sales.yaml", stdout);
  expect(await runCommand(validate, folder, ["sales.yaml", "sales.csv"])).toMatchObject({ status: 0 });
});

test("warns of a date that can be read in two ways, until it is told the order", async () => {
  const files = { "a.csv": "id,day\n1,01/02/2026\n" };
  expect((await run(files, "a.csv")).stderr).toMatch(/warning: 1 row may be misread.*line 2.*--date-order/);
  const told = await run(files, "a.csv", "--date-order", "dmy");
  expect([told.stderr.includes("warning"), parse(told.stdout).schema.properties.day.format]).toEqual([
    false,
    "date",
  ]);
});
