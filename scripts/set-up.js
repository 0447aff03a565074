// Makes a fresh clone runnable: installs when the lock file has changed, then builds.
import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";
import { fileURLToPath } from "node:url";

const root = new URL("..", import.meta.url);
const changedAt = (path) => statSync(new URL(path, root), { throwIfNoEntry: false })?.mtimeMs ?? 0;

const installed =
  changedAt("node_modules/typescript") > 0 &&
  changedAt("node_modules/.package-lock.json") >= changedAt("package-lock.json");
if (!installed) {
  const { status } = spawnSync("npm ci --include=dev --ignore-scripts --no-audit --no-fund", {
    cwd: fileURLToPath(root),
    // Standard output is for the results of the command that follows.
    stdio: ["ignore", process.stderr, process.stderr],
    shell: true,
  });
  if (status !== 0) process.exit(status ?? 1);
}
await import("./build.js");
