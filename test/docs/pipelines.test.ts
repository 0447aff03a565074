import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import * as library from "../../src/library/pipeline/index.js";
import { codeBlocks } from "../markdown.js";
import { ROOT } from "../weir.js";
import { follow } from "./terminal.js";

const PAGE = "docs/pipelines.md";

// The examples in crm/ need servers, and are run by test/pipeline/etl.test.ts.
test("the page can be followed, and its programs print what their comments say, and nothing else, and end", async () => {
  const shell = await follow(PAGE);
  mkdirSync(join(shell.path, "node_modules"));
  symlinkSync(ROOT, join(shell.path, "node_modules/weir-contracts"), "junction");
  symlinkSync(join(ROOT, "node_modules/zod"), join(shell.path, "node_modules/zod"), "junction");
  const programs = codeBlocks(PAGE).filter(({ info }) => /^[\w-]+\.mjs$/.test(info));
  expect(programs).toHaveLength(2);
  for (const { info, code } of programs) {
    const output = `${/console\.log\(.*\); \/\/ (.*)$/m.exec(code)[1]}\n`;
    expect(await shell.run(`"${process.execPath}" ${info}`)).toEqual({ status: 0, output });
  }
});

test("weir-contracts/pipeline exports these names, which can never be taken back", () => {
  expect(Object.keys(library).sort()).toEqual(["RunError", "loadPipeline", "pipeline"]);
});
