// Compiles src/ into dist/, and bundles the command and the console. With --console, only the last.
import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { bundleCommand } from "./bundle-command.js";
import { bundleConsole } from "./bundle-console.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const typescript = dirname(createRequire(import.meta.url).resolve("typescript/package.json"));

// What a renamed source file left behind would otherwise be published.
if (process.env.npm_command === "pack" || process.env.npm_command === "publish") {
  rmSync(join(root, "dist"), { recursive: true, force: true });
}
await bundleConsole();
if (!process.argv.includes("--console")) {
  const { status } = spawnSync(process.execPath, [join(typescript, "bin/tsc")], {
    cwd: root,
    stdio: "inherit",
  });
  if (status !== 0) process.exit(status ?? 1);
  await bundleCommand(join(root, "dist"));
}
