import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../weir.js";
import { follow } from "./terminal.js";

test("the page's commands and its code do what it says", async () => {
  const shell = await follow("docs/concepts.md");

  mkdirSync(join(shell.path, "node_modules"));
  symlinkSync(ROOT, join(shell.path, "node_modules/weir-contracts"));
  const [, printed] = /^\/\/ (.*)/m.exec(shell.read("concepts.mjs"));
  expect(await shell.run(`"${process.execPath}" concepts.mjs`)).toEqual({
    status: 0,
    output: `${printed}\n`,
  });
});
