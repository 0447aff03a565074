import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { path } from "../harness/peers.js";
import { TABLES } from "./tables.js";

export const PAGE = path("../../docs/performance.md");
/** The rounds behind the page, one result a line, so that a part can be run again alone. */
const RESULTS = path("../results.jsonl");

export function savedResults() {
  const lines = existsSync(RESULTS) ? readFileSync(RESULTS, "utf8").split("\n").filter(Boolean) : [];
  return Object.fromEntries(
    lines.map((line) => JSON.parse(line)).map(({ name, ...result }) => [name, result]),
  );
}

/** Replaces what stands between each `<!-- bench:TABLE -->` and its `<!-- /bench -->`. */
export function fillPage(page, results) {
  return page.replace(
    /(<!-- bench:(\w+) -->).*?(<!-- \/bench -->)/gs,
    (_, start, name, end) => `${start}\n${TABLES[name](results) || "Not measured."}\n${end}`,
  );
}

export function save(fresh) {
  const rounded = (_, value) => (typeof value === "number" ? Number(value.toPrecision(6)) : value);
  const lines = Object.entries({ ...savedResults(), ...fresh }).map(
    ([name, result]) => `${JSON.stringify({ name, ...result }, rounded)}\n`,
  );
  writeFileSync(RESULTS, lines.join(""));
  writeFileSync(PAGE, fillPage(readFileSync(PAGE, "utf8"), savedResults()));
}
