import { marked } from "marked";
import { expect, test } from "vitest";
import { folderWith, runWeir } from "../weir.js";

const CONSUMERS = [
  "analytics",
  { name: "billing", contact: "billing@example.com", fields: ["total", "note"] },
  { name: "search", fields: ["items[].sku"] },
  { name: "mail", fields: ["note"] },
];
const order = (version, fields, more) => ({
  name: "order",
  version,
  consumers: CONSUMERS,
  fields: { note: "string?", ...fields },
  ...more,
});
const OLDER = order("1.0.0", { total: "number", "items?": [{ sku: "string" }] });
const NEWER = order("1.1.0", { total: "integer", "items?": [{ sku: "string?" }] });
const diff = (older, newer, ...args) =>
  runWeir(["diff", "a.json", "b.json", ...args], { cwd: folderWith({ "a.json": older, "b.json": newer }) });

test("--json gives the changes, the bump and the consumers whose fields they touch", async () => {
  const { status, stdout } = await diff(OLDER, NEWER, "--json");
  const { changes, ...rest } = JSON.parse(stdout);
  expect([status, changes[0]]).toEqual([
    1,
    { path: "total", message: expect.any(String), breaking: true, witness: { total: 0.5 } },
  ]);
  expect(rest).toEqual({
    older: { name: "order", version: "1.0.0" },
    newer: { name: "order", version: "1.1.0" },
    mode: "backward",
    exact: false,
    compatible: false,
    bump: "major",
    consumers: [
      { name: "analytics", breaking: true },
      { name: "billing", contact: "billing@example.com", fields: ["total"], breaking: true },
      { name: "search", fields: ["items[].sku"], breaking: false },
    ],
  });
});

test("a change of documentation needs a patch, and exits with 0", async () => {
  expect(await diff(OLDER, { ...OLDER, version: "1.0.1", description: "New words." })).toMatchObject({
    status: 0,
    stdout:
      "order 1.0.0 to 1.0.1: backward compatible. No verdict changes. This needs a patch version: 1.0.1.\n",
  });
});

test("a contract's words stay text in the notice and in a terminal", async () => {
  const key = "<img src=x>|[a](//example.com)```\n# \u009b31m\u001b[2J";
  const version = (number, type) => ({
    name: "order",
    version: number,
    owner: { team: key, contact: key },
    consumers: [{ name: key, contact: key }],
    schema: {
      properties: {
        [key]: { type },
        [`${key}2`]: { enum: [key, ...(type === "integer" ? [`${key}3`] : [])] },
      },
    },
  });
  const pair = [version("1.0.0", "number"), version("1.1.0", "integer")];
  const [notice, plain] = await Promise.all([diff(...pair, "--markdown"), diff(...pair)]);
  const html = marked.parse(notice.stdout);
  expect([...new Set(html.match(/(?<=<)\w+/g))].sort().join(" ")).toBe(
    "code h1 h2 h3 p pre strong table tbody td th thead tr",
  );
  expect(html.match(/<h1/g)).toHaveLength(1);
  expect(JSON.parse(marked.lexer(notice.stdout).find(({ type }) => type === "code").text)).toEqual({
    [key]: 0.5,
  });
  expect((notice.stdout + plain.stdout).replaceAll("\n", "")).not.toMatch(/\p{Cc}/u);
});

test("a contract that does not load exits with 2", async () => {
  const { status, stderr } = await diff(OLDER, { ...NEWER, fields: { total: "integre" } });
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^b\.json:\d+:\d+ .*integer/)]);
});
