import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { quality } from "../../src/contract/format/quality.js";
import { parseDocument } from "../../src/document/document.js";
import { codeBlocks } from "../markdown.js";
import { clockedRoute } from "../quality/clocked-route.js";
import { folderWith, runWeir } from "../weir.js";
import { tableUnder } from "./tables.js";

const PAGE = "docs/quality.md";
const [contract, config] = codeBlocks(PAGE).filter(({ lang }) => lang === "yaml");

it("shows a contract and a configuration that load", async () => {
  const cwd = folderWith({ "contracts/payments.yaml": contract.code, "weir.yaml": config.code });
  const env = { SLACK_URL: "https://example.com/a", PAGERDUTY_KEY: "b", HOOK_TOKEN: "c" };
  expect(await runWeir(["check"], { cwd, env })).toMatchObject({ status: 0 });
});

it("names every key", () => {
  expect(tableUnder(PAGE, "Keys").map(([[key]]) => key)).toEqual(Object.keys(quality.shape));
});

it("names the metrics and thresholds that a route exports", async () => {
  const { value } = parseDocument(Buffer.from(contract.code), PAGE, "invalid_config");
  const route = await clockedRoute(value, { policy: { contract: { name: "payments", range: "*" } } });
  const [page, text] = [readFileSync(PAGE, "utf8"), await route.metrics()];
  const all = (source, pattern) => [...new Set(source.match(pattern))];
  expect(all(page, /\bweir_\w+/g).filter((name) => !text.includes(`# TYPE ${name} `))).toEqual([]);
  const exported = all(text, /weir_quality_\w+|(?<=threshold=")\w+/g);
  expect(exported.filter((name) => !page.includes(`\`${name}\``))).toEqual([]);
});
