import { execFileSync } from "node:child_process";
import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, ROOT, runWeir } from "../weir.js";

const CONTRACT = "name: n\nversion: 1.0.0\nfields: { n: integer }\n";
const CONFIG = "routes:\n  - { name: r, contract: RANGE, from: file:a, to: file:b, dlq: file:c }\n";
const check = (files, ...args) => runWeir(["check", ...args], { cwd: folderWith(files) });

test("the example contracts load without a warning, and agree with their examples", async () => {
  const { status, stdout, stderr } = await runWeir(["check"], { cwd: ROOT });
  expect([status, stderr]).toEqual([0, "4 contracts checked\n"]);
  expect(stdout).toContain("ok      orders 1.2.0 (active, 3 examples)");
});

test("an example that the contract judges otherwise fails with 1, at its line", async () => {
  const { status, stdout } = await check(
    { "n.yaml": `${CONTRACT}examples:\n  valid: [{ n: x }]\n` },
    "n.yaml",
  );
  expect([status, stdout.split("\n")[1]]).toEqual([
    1,
    "n.yaml:5:11  this example should be valid, but n must be an integer, not a string.",
  ]);
});

test("a configuration is checked with its contracts, under any name, without connecting", async () => {
  const files = {
    "contracts/n.yaml": CONTRACT,
    "weir.yaml": CONFIG.replace("RANGE", "n@^1"),
    "other.yaml": CONFIG.replace("RANGE", "n@^2"),
  };
  expect(await check(files)).toMatchObject({ status: 0, stderr: "1 contract and 1 route checked\n" });
  expect(await check(files, "other.yaml")).toMatchObject({
    status: 2,
    stderr: "other.yaml:2:26  no active or deprecated version matches n@^2. There are: 1.0.0 (active).\n",
  });
});

test("with nothing to check, it says so", async () => {
  expect(await check({})).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("no weir.yaml and no contracts folder"),
  });
});

function repository(files) {
  const folder = folderWith(files);
  const settings = [
    "-c",
    "user.name=checkout",
    "-c",
    "user.email=checkout@example.com",
    "-c",
    "commit.gpgsign=false",
  ];
  for (const args of [
    ["init", "-q"],
    ["add", "."],
    ["commit", "-qm", "Release"],
  ]) {
    execFileSync("git", [...settings, ...args], { cwd: folder.path, stdio: "ignore" });
  }
  return folder;
}

test("--base sees through references: a moved file is no edit, and a changed one is", async () => {
  const contract = (file) => `name: n\nversion: 1.0.0\nschema: ../shared/${file}#/$defs/N\n`;
  const cwd = repository({
    "contracts/n.yaml": contract("a.json"),
    "shared/a.json": { $defs: { N: { type: "integer" } } },
  });
  rmSync(join(cwd.path, "shared/a.json"));
  cwd.write("contracts/n.yaml", `# Moved.\nstatus: deprecated\n${contract("b.json")}`);
  cwd.write("shared/b.json", { $defs: { N: { type: "integer" }, Other: { type: "string" } } });
  expect(await runWeir(["check", "--base", "HEAD"], { cwd })).toMatchObject({ status: 0 });

  cwd.write("shared/b.json", { $defs: { N: { type: "number" } } });
  expect(await runWeir(["check", "--base", "HEAD"], { cwd })).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("n 1.0.0 is released at HEAD, and has been edited since: schema."),
    stderr: "1 contract checked: 1 version failed\n",
  });
});

test.each(["--output=made", "HEAD; touch made"])(
  "--base takes %j as a name, which git does not know",
  async (ref) => {
    const cwd = repository({ "contracts/n.yaml": CONTRACT });
    const { status, stderr } = await runWeir(["check", `--base=${ref}`], { cwd });
    expect([status, stderr, existsSync(join(cwd.path, "made"))]).toEqual([
      2,
      expect.stringContaining("git knows no commit"),
      false,
    ]);
  },
);
