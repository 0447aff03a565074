import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { generatedFiles } from "../../scripts/alerts/files.js";
import { duration } from "../../src/alerts/promql.js";
import { RANGES } from "../../src/alerts/shared-rules.js";
import { ALERTS } from "../../src/alerts/table/index.js";
import { DASHBOARD } from "../alerts/dashboard-queries.js";
import { codeBlocks } from "../markdown.js";
import { describePrometheus, promtool } from "../services/prometheus.js";
import { folderWith, ROOT, runWeir } from "../weir.js";
import { tableUnder } from "./tables.js";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const PAGE = "docs/alerts.md";
const RUNBOOK = read("docs/runbook.md");
const block = (lang) => codeBlocks(PAGE).find((each) => each.lang === lang).code;

test("the page names the generated files, and the ranges that windows are rounded to", () => {
  const files = tableUnder(PAGE, "Alerts and the dashboard").map(([[file]]) => file);
  expect(files).toEqual(Object.keys(generatedFiles()));
  const ranges = RANGES.map(duration);
  expect(read(PAGE)).toContain(`${ranges.slice(0, -1).join(", ")} or ${ranges.at(-1)}`);
});

test("the table has every alert, with its delay and its highest severity", () => {
  expect(tableUnder(PAGE, "The alerts").map(([[name], , [delay], [most]]) => [name, delay, most])).toEqual(
    ALERTS.map(({ name, pending, canWait }) => [
      name,
      pending ? duration(pending) : undefined,
      canWait && "warning",
    ]),
  );
});

test("every alert points at its own entry in the runbook, which has no others", () => {
  const rules = parse(read("helm/weir/files/alert-rules.yaml")).groups[0].rules.filter(({ alert }) => alert);
  const entries = [...RUNBOOK.matchAll(/^## (.+)\n\n[^#]/gm)].map(([, name]) => name);
  expect(rules.map(({ alert, annotations }) => [alert, annotations.runbook])).toEqual(
    entries.map((name) => [name, `docs/runbook.md#${name.toLowerCase()}`]),
  );
});

test("the runbook names panels and metrics that exist", () => {
  const prose = RUNBOOK.replace(/`[^`]+`/g, "");
  const panels = [...prose.matchAll(/"([^"]+)"/g)].map(([, title]) => title);
  expect(DASHBOARD.panels.map(({ title }) => title)).toEqual(expect.arrayContaining(panels));
  for (const metric of RUNBOOK.match(/\bweir_\w+/g))
    expect(read("src/telemetry/metrics.ts")).toContain(`"${metric}"`);
});

test.each([...new Set(RUNBOOK.match(/(?<=`weir )[^`]+/g))])(
  "the runbook's `weir %s` is a command",
  async (line) => {
    const words = line
      .replace(/ --.*/s, "")
      .split(" ")
      .filter((word) => /^[a-z]/.test(word));
    const { stdout } = await runWeir([...words, "--help"]);
    for (const text of [`Usage: weir ${words.join(" ")} `, ...(line.match(/--\S+/g) ?? [])]) {
      expect(stdout).toContain(text);
    }
  },
);

describePrometheus("the examples of alerts.md", () => {
  test("the export is a rule file", async () => {
    const [command, file] = block("sh").trim().split(" > ");
    const { status, stdout } = await runWeir(command.split(" ").slice(1), { cwd: ROOT });
    expect([status, stdout]).toEqual([0, expect.stringContaining("alert: WeirViolationRateHigh")]);
    const checked = await promtool(["check", "rules", "--lint-fatal", file], { files: { [file]: stdout } });
    expect(checked.status, checked.output).toBe(0);
  });

  test.each([
    ["critical", "billing-pager"],
    ["info", "chat"],
  ])("Alertmanager sends billing's %s alerts to %s", (severity, receiver) => {
    const { path: cwd } = folderWith({ "alertmanager.yaml": block("yaml") });
    const args = [
      "config",
      "routes",
      "test",
      "--config.file=alertmanager.yaml",
      "team=billing",
      `severity=${severity}`,
    ];
    expect(execFileSync("amtool", args, { cwd, encoding: "utf8", stdio: "pipe" })).toBe(`${receiver}\n`);
  });
});
