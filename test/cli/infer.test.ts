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

const tableOf = (header, count, rowAt) =>
  [header, ...Array.from({ length: count }, (_, at) => rowAt(at))].join("\n");

test("says where a column of numbers has a cell that is none, and does not quote it", async () => {
  const files = { "a.csv": tableOf("id,qty", 10, (at) => `${at},${at === 3 ? "unknown" : at}`) };
  const { stdout, stderr } = await run(files, "a.csv");
  expect(stdout).toContain("qty: { type: [string, integer] } # mixed: number 90%, string 10%");
  expect(stderr).toMatch(/1 row may be misread.*line 5: qty is not a number, as most .* --null-values\n/);
  expect(stdout + stderr).not.toContain("unknown");
  expect((await run({ "a.csv": "qty\n1\nx\n2\n" }, "a.csv")).stderr).toContain("line 3: qty is not a number");
  const told = await run(files, "a.csv", "--null-values", "unknown");
  expect(parse(told.stdout).schema.properties.qty).toEqual({ type: "integer" });
});

test("types a column by all its cells, however late the telling one comes", async () => {
  const table = tableOf("code,late", 30_000, (at) =>
    at < 29_999 ? `${100_000 + at},          ` : "012345,7",
  );
  expect(parse((await run({ "a.csv": table }, "a.csv")).stdout).schema.properties).toEqual({
    code: { type: "string" },
    late: { type: "integer" },
  });
});

test.each([
  "Ada Byron,36\nBob Ross,52\n",
  "Ada,ada@example.com\nBob,bob@example.com\n",
  "Ada,1815-12-10\nBob,1942-10-29\n",
])("takes no row of data for a header: %j", async (table) => {
  expect(await run({ "a.csv": table }, "a.csv")).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining(
      "a.csv:1  this row looks like data and not a header: cell 2 is like those below it. Add a header, or if it is one, set --header-line to 1",
    ),
  });
});

test.each([[["2025", "2026"]], [["1", "2"], "--header-line", "1"]])(
  "takes %j for a header",
  async (names, ...flags) => {
    const { stdout } = await run({ "a.csv": `${names}\n5,6\n` }, "a.csv", ...flags);
    expect(parse(stdout).schema.required).toEqual(names);
  },
);

test("copies no user name, as a key or as an enum", async () => {
  const events = Array.from({ length: 60 }, (_, at) => ({
    members: { alice: { score: at }, bob: { score: 1 } },
    assigned_to: ["carol", "dave"][at % 2],
    agent: ["erin", "frank"][at % 2],
    users: [{ role: "a", team: "b" }],
    contacts: { email: "", phone: "" },
  }));
  const { stdout } = await run({ "a.json": events }, "a.json");
  expect(stdout).not.toMatch(/alice|bob|carol|dave|erin|frank/);
  const { members, users, contacts } = parse(stdout).schema.properties;
  expect([members.pii, users.items.required, contacts.required]).toEqual([
    true,
    ["role", "team"],
    ["email", "phone"],
  ]);
});
