import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { loadCatalog } from "../../src/catalog/load-catalog.js";
import { checkExamples } from "../../src/contract/examples.js";
import { contractFile } from "../../src/contract/format/contract-file.js";
import { lifecycle } from "../../src/contract/format/lifecycle.js";
import { rule } from "../../src/contract/format/rule.js";
import { folderWith, refusalOf } from "../contracts/folder.js";
import { codeBlocks } from "../markdown.js";

const PAGE = "docs/contracts.md";
const blocks = codeBlocks(PAGE);

it("shows contracts that load without a warning, and whose examples hold", async () => {
  const files = blocks.filter(({ lang, info }) => lang === "yaml" && info !== "refused");
  const catalog = await loadCatalog(
    folderWith(Object.fromEntries(files.map(({ info, code }) => [info, code]))),
  );
  expect(catalog.contracts.map(({ name }) => name)).toEqual([
    "flights",
    "orders",
    "refunds",
    "trades",
    "users",
  ]);
  expect([...catalog.warnings, ...catalog.contracts.flatMap(checkExamples)]).toEqual([]);
});

it("shows a mistake as it is reported", async () => {
  const at = blocks.findIndex(({ info }) => info === "refused");
  const folder = folderWith({ "orders.yaml": blocks[at].code });
  expect(await refusalOf(() => loadCatalog(folder), folder)).toEqual([blocks[at + 1].code.trim()]);
});

it("names every key of the format", () => {
  const page = readFileSync(PAGE, "utf8");
  const keys = [contractFile, rule, lifecycle].flatMap(({ shape }) => Object.keys(shape));
  expect(keys.filter((key) => !page.includes(`\`${key}\``))).toEqual([]);
});
