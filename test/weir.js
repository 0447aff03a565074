// Runs the built command, as a user does.

import { spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished, vi } from "vitest";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));
export const CONTRACTS = join(ROOT, "contracts");
export const MAIN = join(ROOT, "dist/bin/weir.js");

/** Waits until `check` stops throwing, and gives its value. */
export const eventually = (check, timeout = 60_000) => vi.waitFor(check, { timeout, interval: 50 });

/** A folder that lasts for the test. An object is written as JSON, which is YAML too. */
export function folderWith(files = {}) {
  const path = mkdtempSync(join(tmpdir(), "weir-test-"));
  onTestFinished(() => rmSync(path, { recursive: true, force: true }));
  const folder = {
    path,
    write(name, content) {
      const isText = typeof content === "string" || Buffer.isBuffer(content);
      mkdirSync(dirname(join(path, name)), { recursive: true });
      writeFileSync(join(path, name), isText ? content : JSON.stringify(content, null, 2));
    },
    read: (name) => readFileSync(join(path, name), "utf8"),
    lines: (name) => folder.read(name).split("\n").slice(0, -1),
  };
  for (const [name, content] of Object.entries(files)) folder.write(name, content);
  return folder;
}

/** Starts `weir ARGS`. Its metrics are on any free port, unless `env` or a flag says otherwise. `input: null` leaves its input open. */
export function spawnWeir(args, { cwd, env, input } = {}) {
  // No test needs the machine's own authorities, and Node reads them all at each start.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(WEIR_|NODE_EXTRA_CA_CERTS$)/.test(name),
  );
  const child = spawn(process.execPath, [MAIN, ...args], {
    cwd: cwd?.path ?? cwd,
    env: { ...Object.fromEntries(inherited), WEIR_PORT: "0", ...env },
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  const weir = {
    child,
    stdout: "",
    stderr: "",
    /** `{ status, stdout, stderr }` */
    exited: new Promise((resolve) =>
      child.on("close", (code, signal) =>
        resolve({ status: code ?? signal, stdout: weir.stdout, stderr: weir.stderr }),
      ),
    ),
    logs: () =>
      weir.stderr
        .split("\n")
        .slice(0, -1)
        .filter((line) => line.startsWith("{"))
        .map((line) => JSON.parse(line)),
    stop(signal = "SIGTERM") {
      child.kill(signal);
      return weir.exited;
    },
  };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      weir[stream] += text;
    });
  }
  child.stdin.on("error", () => {});
  if (input !== null) child.stdin.end(input);
  return weir;
}

/** Runs `weir ARGS` to its end: `{ status, stdout, stderr }`. */
export const runWeir = (args, options) => spawnWeir(args, options).exited;

/** Starts `weir run ARGS`, and waits until it serves HTTP. */
export async function startWeir(args = [], options = {}) {
  const weir = spawnWeir(["run", ...args], options);
  const started = () => weir.logs().find(({ msg }) => msg === "started");
  await vi.waitUntil(() => started() || weir.child.exitCode !== null, { timeout: 60_000, interval: 20 });
  if (!started()) throw new Error(`weir ended at its start:\n${(await weir.exited).stderr}`);
  const { url } = started();
  return Object.assign(weir, {
    url,
    port: new URL(url).port,
    metrics: async () => (await fetch(`${url}/metrics`)).text(),
    /** The sum of a metric's series that have these labels. */
    metric: async (name, labels) => sumOf(await weir.metrics(), name, labels),
    /** The first route's `{ state, cause, messages, blocked }`, or a named one's. */
    async route(name) {
      const { routes } = await (await fetch(`${url}/api/v1/routes`)).json();
      return routes.find((route) => name === undefined || route.name === name);
    },
    /** Waits until the route is in this state, and gives its report. */
    reaches: (state, name) =>
      eventually(async () => {
        const route = await weir.route(name);
        if (route.state !== state)
          throw new Error(`the route is ${route.state}, not ${state}:\n${weir.stderr}`);
        return route;
      }),
  });
}

/** Undefined if there is no such series. */
export function sumOf(text, name, labels = {}) {
  const wanted = Object.entries(labels).map(([key, value]) => `${key}=${JSON.stringify(String(value))}`);
  const values = text
    .split("\n")
    .filter((line) => line.startsWith(`${name}{`) || line.startsWith(`${name} `))
    .filter((line) => wanted.every((label) => line.includes(`{${label}`) || line.includes(`,${label}`)))
    .map((line) => Number(line.slice(line.lastIndexOf(" "))));
  return values.length === 0 ? undefined : values.reduce((sum, value) => sum + value);
}
