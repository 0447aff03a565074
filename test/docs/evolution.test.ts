import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { ROOT } from "../weir.js";
import { follow } from "./terminal.js";

test("the page's commands, its job's check and its code do what it says", async () => {
  const shell = await follow("docs/evolution.md");

  const { run } = parse(shell.read(".github/workflows/contracts.yml")).jobs.contracts.steps.at(-1);
  expect(await shell.run(`BASE=$(git rev-parse HEAD); ${run.replace("npx --no -- ", "")}`)).toEqual({
    status: 1,
    output: expect.stringContaining("has been edited since: strict"),
  });

  mkdirSync(join(shell.path, "node_modules"));
  symlinkSync(ROOT, join(shell.path, "node_modules/weir-contracts"));
  const [, printed] = /\/\/ (.*)/.exec(shell.read("compare.mjs"));
  expect(await shell.run(`"${process.execPath}" compare.mjs`)).toEqual({ status: 0, output: `${printed}\n` });
});
