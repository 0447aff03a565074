// Prometheus, promtool and Alertmanager from the PATH, as plain processes on loopback.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, vi } from "vitest";
import { printable } from "../../src/alerts/text.js";
import { describeService } from "./describe-service.js";
import { freePorts } from "./free-port.js";

const runs = (program) => spawnSync(program, ["--version"]).status === 0;
// Debian gives it a prefix.
const ALERTMANAGER = ["prometheus-alertmanager", "alertmanager"].find(runs);

export const describePrometheus = describeService(
  ALERTMANAGER && runs("prometheus") && runs("promtool")
    ? undefined
    : "prometheus, promtool and alertmanager are not all on the PATH (Debian: prometheus, prometheus-alertmanager)",
);

/** JSON is YAML too, once what YAML refuses or takes for a line break is escaped. */
const yamlOf = (value) => printable(JSON.stringify(value));

function folderOf(files) {
  const folder = mkdtempSync(join(tmpdir(), "weir-prometheus-"));
  for (const [name, content] of Object.entries(files)) {
    writeFileSync(join(folder, name), typeof content === "string" ? content : yamlOf(content));
  }
  return folder;
}

function launch(program, args, files) {
  const cwd = folderOf(files);
  const child = spawn(program, args, { cwd });
  const run = { child, output: "" };
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text) => {
      run.output += text;
    });
  }
  run.ended = once(child, "close").finally(() => rmSync(cwd, { recursive: true, force: true }));
  return run;
}

/** Runs it in a folder that holds `files`: `{ status, output }`. */
export async function promtool(args, { files = {}, input } = {}) {
  const run = launch("promtool", args, files);
  run.child.stdin.on("error", () => {}).end(input);
  const [status] = await run.ended;
  return { status, output: run.output };
}

/** Runs one test group of `promtool test rules` on a rule file's text, and expects it to pass. */
export async function testRules(rules, group, evaluationInterval = "1m") {
  const suite = { rule_files: ["rules.yaml"], evaluation_interval: evaluationInterval, tests: [group] };
  const files = { "rules.yaml": rules, "test.yaml": suite };
  const { status, output } = await promtool(["test", "rules", "test.yaml"], { files });
  expect(status, output).toBe(0);
}

/** It lasts for the test. */
async function serve(program, args, files) {
  const [port] = await freePorts(1);
  const address = `127.0.0.1:${port}`;
  const run = launch(
    program,
    ["--config.file=config.yaml", `--web.listen-address=${address}`, ...args],
    files,
  );
  onTestFinished(async () => {
    run.child.kill("SIGKILL");
    await run.ended;
  });
  const ready = () =>
    fetch(`http://${address}/-/ready`).then(
      ({ ok }) => ok,
      () => false,
    );
  await vi.waitUntil(async () => run.child.exitCode !== null || ready(), { timeout: 60_000, interval: 50 });
  if (run.child.exitCode !== null) throw new Error(`${program} ended at its start:\n${run.output}`);
  return address;
}

/** Sends every alert, and its end, to the URL `webhook` at once. Gives its address. */
export function startAlertmanager(webhook) {
  const config = {
    route: { receiver: "test", group_by: ["..."], group_wait: "0s", group_interval: "1s" },
    receivers: [{ name: "test", webhook_configs: [{ url: webhook, send_resolved: true }] }],
  };
  // Without the empty address it also listens for peers, on every interface.
  return serve(ALERTMANAGER, ["--storage.path=data", "--cluster.listen-address="], { "config.yaml": config });
}

/** Scrapes `targets`, each as HOST:PORT, and evaluates the text `rules`, every second. */
export async function startPrometheus({ targets, rules = "groups: []", alertmanager }) {
  const config = {
    global: { scrape_interval: "1s", evaluation_interval: "1s" },
    rule_files: ["rules.yaml"],
    alerting: { alertmanagers: alertmanager ? [{ static_configs: [{ targets: [alertmanager] }] }] : [] },
    scrape_configs: [{ job_name: "weir", static_configs: [{ targets }] }],
  };
  const files = { "config.yaml": config, "rules.yaml": rules };
  const address = await serve("prometheus", ["--storage.tsdb.path=data"], files);

  async function api(path, parameters = {}) {
    const response = await fetch(`http://${address}/api/v1/${path}?${new URLSearchParams(parameters)}`);
    const { data, error } = await response.json();
    if (error) throw new Error(`${error}\n${JSON.stringify(parameters)}`);
    return data;
  }

  /** The series of an instant query, as `{ labels, value }`. */
  const query = async (expression) =>
    (await api("query", { query: expression })).result.map(({ metric, value }) => ({
      labels: metric,
      value: Number(value[1]),
    }));
  return { api, query };
}
