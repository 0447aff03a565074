// Compiles src/ into dist/.
import { spawnSync } from "node:child_process";
import { chmodSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const typescript = dirname(createRequire(import.meta.url).resolve("typescript/package.json"));

// What a renamed source file left behind would otherwise be published.
if (process.env.npm_command === "pack" || process.env.npm_command === "publish") {
  rmSync(join(root, "dist"), { recursive: true, force: true });
}
const { status } = spawnSync(process.execPath, [join(typescript, "bin/tsc")], {
  cwd: root,
  stdio: "inherit",
});
if (status !== 0) process.exit(status ?? 1);
chmodSync(join(root, "dist/cli/main.js"), 0o755);
