import { describe, expect, test } from "vitest";
import { jsonLines, order, orderText } from "../orders.js";
import { CONTRACTS, folderWith, runWeir } from "../weir.js";

const ORDERS = `${CONTRACTS}/orders/1.2.0.yaml`;

async function validate(files, args, options) {
  const cwd = folderWith(files);
  return { cwd, ...(await runWeir(["validate", ...args], { cwd, ...options })) };
}

describe("paths and JSON's type names", () => {
  const PROFILE = "fields: { username: string, age: integer?, nickname: string? }";

  test.each([
    [
      "a missing field and a nested one of the wrong type",
      "fields: { username: string, is_active: boolean, address: { city: string, zip_code: integer } }",
      { username: "first_user", address: { city: "Leeds", zip_code: "LS1 4AP" } },
      [],
      [
        ["is_active", "boolean", "MISSING"],
        ["address.zip_code", "integer", "string"],
      ],
    ],
    [
      "an item of a list",
      "fields: { cluster_name: string, nodes: [{ ip_address: string, is_active: boolean }] }",
      {
        cluster_name: "main",
        nodes: [
          { ip_address: "10.0.0.1", is_active: true },
          { ip_address: "10.0.0.2", is_active: "yes" },
        ],
      },
      [],
      [["nodes[1].is_active", "boolean", "string"]],
    ],
    ["optional fields that are absent or null", PROFILE, { username: "second_user", nickname: null }, [], []],
    ["an extra key", PROFILE, { username: "second_user", is_admin: true }, [], []],
    [
      "an extra key, with --strict",
      PROFILE,
      { username: "second_user", is_admin: true },
      ["--strict"],
      [["is_admin", "UNEXPECTED_KEY", "boolean"]],
    ],
  ])("%s", async (_name, fields, payload, flags, wanted) => {
    const files = { "user.yaml": `name: user\nversion: 1.0.0\n${fields}\n`, "payload.json": payload };
    const { status, stdout } = await validate(files, ["user.yaml", "payload.json", "--json", ...flags]);
    const errors = stdout === "" ? [] : JSON.parse(stdout).errors;
    expect(errors.map(({ path, expected, actual }) => [path, expected, actual])).toEqual(wanted);
    expect(status).toBe(wanted.length > 0 ? 1 : 0);
  });
});

test("it names each bad record's file and line, and sums up on standard error", async () => {
  const files = {
    "a.jsonl": jsonLines(order(), "", order({ amount: "9" }), "{oops"),
    "b.json": [order({ email: undefined }), order({ email: "nobody" })],
  };
  expect(await validate(files, [ORDERS, "a.jsonl", "b.json"])).toMatchObject({
    status: 1,
    stdout: jsonLines(
      "a.jsonl:3  amount must be a number, not a string",
      "a.jsonl:4  the message is not JSON: expected a key in double quotes at byte 1",
      "b.json:2  warning: rule email_given is broken: Without an address, no receipt can be sent.",
      "b.json:8  email must be a valid email",
    ),
    stderr: expect.stringMatching(
      /^Top causes:\n {2}1 {2}type at amount\n.*\n5 records: 2 valid \(1 with warnings\), 3 invalid\n$/s,
    ),
  });
});

test("--json keeps a bad record's exact bytes, and --to gets the valid ones as they were", async () => {
  const spaced = orderText().replaceAll(",", " , ");
  const input = Buffer.concat([Buffer.from(`${spaced}\n`), Buffer.from([0x22, 0xff, 0x22])]);
  const { cwd, stdout } = await validate(
    { "good.jsonl": "old\n" },
    [ORDERS, "-", "--json", "--to", "good.jsonl"],
    { input },
  );
  expect(JSON.parse(stdout)).toMatchObject({
    file: "-",
    line: 2,
    raw: "Iv8i",
    encoding: "base64",
    errors: [{ code: "malformed" }],
  });
  expect(cwd.read("good.jsonl")).toBe(`${spaced}\n`);
});

test("a contract is found by name and range, and a draft by its file", async () => {
  const version = (number, status, type) => ({ name: "n", version: number, status, fields: { n: type } });
  const files = {
    "contracts/n/1.0.0.yaml": version("1.0.0", "active", "integer"),
    "contracts/n/2.0.0.yaml": version("2.0.0", "draft", "string"),
    "d.json": { n: 1 },
  };
  const statuses = ["n@^1", "contracts/n", "contracts/n/2.0.0.yaml"].map(
    async (contract) => (await validate(files, [contract, "d.json"])).status,
  );
  expect(await Promise.all(statuses)).toEqual([0, 0, 1]);
});

test("an array is one record when the contract describes arrays", async () => {
  const files = { "list.json": { type: "array", items: { type: "integer" } }, "d.json": [1, "2"] };
  expect((await validate(files, ["list.json", "d.json"])).stdout).toBe(
    "d.json:1  [1] must be an integer, not a string\n",
  );
});

test("input that is built to be slow gets its verdict, and the next record is checked as usual", async () => {
  const schema = {
    properties: { deep: { $ref: "#/$defs/deep" }, text: { pattern: "^(a+)+$" }, list: { uniqueItems: true } },
    $defs: { deep: { items: { $ref: "#/$defs/deep" } } },
  };
  const data = jsonLines(
    `{"deep":${"[".repeat(100_000)}${"]".repeat(100_000)}}`,
    { text: `${"a".repeat(100_000)}!` },
    { list: [...Array.from({ length: 200_000 }, (_, id) => ({ id })), { id: 7 }] },
    { text: "aaa" },
  );
  const { stdout, stderr } = await validate({ "s.json": schema, "d.jsonl": data }, [
    "s.json",
    "d.jsonl",
    "--json",
  ]);
  expect(
    stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line).errors[0].code),
  ).toEqual(["limit", "pattern", "uniqueItems"]);
  expect(stderr).toBe(
    "Top causes:\n  1  limit\n  1  pattern at text\n  1  uniqueItems at list\n4 records: 1 valid, 3 invalid\n",
  );
});

test.each([
  [[ORDERS, "missing.json"], "cannot read missing.json: there is no such file or folder"],
  [[ORDERS, "."], "cannot read .: it is a folder. Name its files, as ./*"],
  [[ORDERS, "d.json", "--to", "./d.json"], "--to would overwrite d.json, which is being read"],
  [[ORDERS, "d.json", "--max-depth", "deep"], "weir:  --max-depth must be a number, not text."],
  [
    ["orders", "d.json"],
    'cannot find the contract "orders": there is no such file, and there is no folder ./contracts to look it up in.',
  ],
  [["bad.yaml", "d.json"], 'bad.yaml:3:11  unknown keyword "minLenght". Did you mean "minLength"?'],
  [[ORDERS], "error: missing required argument 'file'"],
])("%j exits with 2 and one line", async (args, said) => {
  const files = { "d.json": "{}", "bad.yaml": "name: bad\nversion: 1.0.0\nschema: { minLenght: 1 }\n" };
  const { cwd, status, stderr } = await validate(files, args);
  expect([status, stderr, cwd.read("d.json")]).toEqual([2, `${said}\n`, "{}"]);
});
