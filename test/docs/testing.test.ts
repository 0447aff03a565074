import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { codeBlocks } from "../markdown.js";
import { freePorts, isPortFree } from "../services/free-port.js";
import { describeKafka } from "../services/shared-kafka.js";

const root = fileURLToPath(new URL("../..", import.meta.url));
const read = (file) => readFileSync(new URL(`../../${file}`, import.meta.url), "utf8");
const node = (args, env = {}) =>
  promisify(execFile)(process.execPath, args, { cwd: root, env: { ...process.env, ...env } });

const { scripts } = JSON.parse(read("package.json"));
const blocks = codeBlocks("docs/testing.md");
const commands = blocks
  .filter(({ lang }) => lang === "sh")
  .flatMap(({ code }) => [...code.matchAll(/^npm (?:run )?(\S+)(?: -- ([^#\n]+))?/gm)])
  .map(([, script, args]) => ({ script, args: args?.trim().split(" ") }));

test("each command is a script of the package", () => {
  const named = [...new Set(commands.map(({ script }) => script))];
  expect(named.filter((script) => script in scripts)).toEqual(["test", "lint", "kafka"]);
});

// Running them would run this suite inside itself, so vitest only lists what they choose.
test.each(commands.filter(({ script, args }) => script === "test" && args))(
  "npm test -- $args chooses unit tests",
  async ({ args }) => {
    const { stdout } = await node(["node_modules/vitest/vitest.mjs", "list", "--filesOnly", ...args], {
      NO_COLOR: "1",
    });
    expect(stdout).toMatch(/^(\[unit\] src\/.+\n)+$/);
  },
);

test("each function in the table is exported by its file", async () => {
  const rows = [...read("docs/testing.md").matchAll(/^\| `(.+?)` +\| `(\S+\.js)` +\|/gm)];
  expect(rows).toHaveLength(13);
  for (const [, names, file] of rows) {
    const exported = Object.keys(await import(new URL(`../${file}`, import.meta.url).href));
    expect(exported).toEqual(expect.arrayContaining(names.split("`, `")));
  }
});

describeKafka("npm run kafka", () => {
  test("starts a broker that runs the example, keeps its port to itself, and ends at Ctrl-C", {
    timeout: 600_000,
  }, async () => {
    const [port] = await freePorts(1);
    const [flag] = commands.find(({ script }) => script === "kafka").args;
    const args = [scripts.kafka.replace("node ", ""), flag, `${port}`];
    const broker = spawn(process.execPath, args, { cwd: root, stdio: ["ignore", "pipe", "inherit"] });
    onTestFinished(() => void broker.kill());
    const exit = once(broker, "exit");
    const [line] = await Promise.race([once(createInterface(broker.stdout), "line"), exit]);
    expect(line).toContain(`Kafka is ready on 127.0.0.1:${port}`);

    const { code } = blocks.find(({ lang }) => lang === "js");
    const { stdout } = await node(["--input-type=module", "-e", code], {
      WEIR_TEST_KAFKA: `127.0.0.1:${port}`,
    });
    expect(stdout).toBe(/; \/\/ (.+\n)/.exec(code)[1]);
    await expect(node(args)).rejects.toMatchObject({ code: 2, stderr: expect.stringContaining("is taken") });

    broker.kill("SIGINT");
    expect([await exit, await isPortFree(port)]).toEqual([[0, null], true]);
  });
});
