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
