import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { codeBlocks } from "../markdown.js";
import { CONTRACTS, folderWith, ROOT, runWeir } from "../weir.js";

const blocks = codeBlocks("docs/export.md");
const block = (name) => blocks.find(({ info }) => info === name).code;
const commands = blocks.filter(({ lang }) => lang === "sh").flatMap(({ code }) => code.trim().split("\n"));

it.each(commands)("runs %s", async (command) => {
  const cwd = folderWith({ "refunds.yaml": block("refunds.yaml") });
  cpSync(CONTRACTS, join(cwd.path, "contracts"), { recursive: true });
  const [words, file] = command.split(" > ");
  const { status, stdout } = await runWeir(words.split(" ").slice(1), { cwd });
  expect(status).toBe(0);
  if (file) expect(stdout).toContain("order_id");
  else expect(stdout).toBe(block("output"));
});

it("names schemas that exist, in files that load", async () => {
  const files = Object.fromEntries(
    ["contracts/orders/1.2.0.yaml", "weir.yaml"].map((name) => [name, block(name)]),
  );
  for (const text of Object.values(files)) {
    expect(existsSync(join(ROOT, /weir-contracts\/(\S+)/.exec(text)[1]))).toBe(true);
  }
  expect(await runWeir(["check"], { cwd: folderWith(files) })).toMatchObject({ status: 0 });
});
