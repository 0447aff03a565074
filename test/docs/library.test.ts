import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { promisify } from "node:util";
import { expect, it } from "vitest";
import * as library from "../../src/index.js";
import { codeBlocks } from "../markdown.js";

const PAGE = "docs/library.md";

it.each(codeBlocks(PAGE))("the example at line $line prints what its comments say", async ({ code }) => {
  const { stdout } = await promisify(execFile)(process.execPath, ["--input-type=module", "--eval", code], {
    env: { ...process.env, FORCE_COLOR: "0" },
  });
  const promised = [...code.matchAll(/console\.log\(.*\); \/\/ (.*)$/gm)].map((match) => match[1]);
  expect(stdout.trimEnd().split("\n")).toEqual(promised);
});

it("names every export", () => {
  const page = readFileSync(PAGE, "utf8");
  expect(Object.keys(library).filter((name) => !page.includes(`\`${name}`))).toEqual([]);
});
