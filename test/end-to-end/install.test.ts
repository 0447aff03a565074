// Both start from the last commit, so that the tree that the other tests run in is left alone.

import { execFile } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { jsonLines, order } from "../orders.js";
import { describeService } from "../services/describe-service.js";
import { folderWith, ROOT } from "../weir.js";

const TIMEOUT = 600_000;
// npm passes its own settings down to a script, and they would steer the npm that this one runs.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(?!config_(registry|cache))|^NODE_ENV$/.test(name)),
);
// Weir has to install where there is no compiler for its optional SQLite driver.
Object.assign(env, { CC: "false", CXX: "false", npm_config_prefer_offline: "true" });
const run = (cwd, command, ...args) => promisify(execFile)(command, args, { cwd, env });

async function installsAndWorks(spec) {
  const { path } = folderWith({
    "package.json": {},
    "orders.jsonl": jsonLines(order(), order({ amount: "x" })),
  });
  await run(path, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", spec);
  const weir = (...args) => run(path, join(path, "node_modules/.bin/weir"), ...args);
  await expect(
    weir("validate", "node_modules/weir-contracts/contracts/orders", "orders.jsonl"),
  ).rejects.toMatchObject({
    code: 1,
    stdout: "orders.jsonl:2  amount must be a number, not a string\n",
  });
  // This loads the Kafka driver and its native checksum, which a route between files does not.
  const script = `const { defineContract } = await import("weir-contracts");
    await import(new URL("transport/kafka/consumer/source.js", import.meta.resolve("weir-contracts")));
    console.log(defineContract({ name: "a", fields: { n: "integer" } }).check({ n: 1 }).valid);`;
  expect((await run(path, process.execPath, "--input-type=module", "--eval", script)).stdout).toBe("true\n");
}

describeService(existsSync(join(ROOT, ".git")) ? undefined : "this is not a git clone")("a new user", () => {
  test("runs `npm start` on a fresh clone, and installs what `npm pack` makes of it", {
    timeout: TIMEOUT,
  }, async () => {
    const { path } = folderWith();
    await run(path, "git", "clone", "--quiet", ROOT, ".");
    const { stdout } = await run(path, "npm", "start", "--", "--seconds", "2", "--port", "0");
    expect(stdout).toMatch(/forwarded [1-9]/);
    await run(path, "npm", "pack");
    await installsAndWorks(
      join(
        path,
        readdirSync(path).find((name) => name.endsWith(".tgz")),
      ),
    );
  });

  test("installs it from git", { timeout: TIMEOUT }, () => installsAndWorks(`git+${pathToFileURL(ROOT)}`));
});
