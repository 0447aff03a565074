// Makes a fresh clone runnable: installs when the lock file has changed, and builds when anything has.
// With --sqlite, it also gets SQLite's driver, which has to be compiled where its binary cannot be downloaded.
import { spawnSync } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import { fileURLToPath } from "node:url";

const root = new URL("..", import.meta.url);
const changedAt = (path) => statSync(new URL(path, root), { throwIfNoEntry: false })?.mtimeMs ?? 0;

// Standard output is for the results of the command that follows.
const run = (command) =>
  spawnSync(command, {
    cwd: fileURLToPath(root),
    stdio: ["ignore", process.stderr, process.stderr],
    shell: true,
  });

const installed =
  changedAt("node_modules/typescript") > 0 &&
  changedAt("node_modules/.package-lock.json") >= changedAt("package-lock.json");
if (!installed) {
  const { status } = run("npm ci --include=dev --ignore-scripts --no-audit --no-fund");
  if (status !== 0) process.exit(status ?? 1);
}
// If it fails, the tests that need the driver say so.
if (
  process.argv.includes("--sqlite") &&
  !changedAt("node_modules/better-sqlite3/build/Release/better_sqlite3.node")
)
  run("npm rebuild better-sqlite3");

// The command is the last thing that a build writes, and only if all else went well.
const within = (folder) =>
  readdirSync(new URL(folder, root), { recursive: true }).map((name) => `${folder}/${name}`);
const inputs = [
  "src",
  ...within("src"),
  ...within("scripts"),
  "tsconfig.json",
  "package.json",
  "package-lock.json",
];
const builtAt = changedAt("dist/bin/weir.js");
if (inputs.some((path) => changedAt(path) >= builtAt)) await import("./build.js");
