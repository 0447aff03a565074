import { existsSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { check } from "../../src/cli/check.js";
import { init } from "../../src/cli/init.js";
import { describeRabbitmq, sharedRabbitmq } from "../services/rabbitmq/shared.js";
import { rabbitmqClient, uniqueName } from "../transport/rabbitmq-client.js";
import { folderWith, ROOT, runWeir } from "../weir.js";
import { runCommand } from "./in-process.js";

const SAMPLE = '{"id":1,"email":"ada@example.com"}\n';

async function started(files, ...args) {
  const folder = folderWith(files);
  const result = await runCommand(init, folder, args);
  expect(result.status, result.stderr).toBe(0);
  expect(await runCommand(check, folder, [])).toMatchObject({
    status: 0,
    stderr: "1 contract and 1 route checked\n",
  });
  return { ...folder, ...result };
}

test.each([
  [["kafka:payments.raw", "--no-sample"], "payments"],
  [["kafka:a,b", "--envelope", "cloudevents", "--no-sample"], "a-b"],
  [["rabbitmq:no"], "no"],
  [["rabbitmq-exchange:shop", "--no-sample", "--routing-key", "order.#"], "shop"],
  [["--sample", "a.jsonl", "--name", "1.10"], "1.10"],
  [["a.valid.jsonl"], "a"],
  [["${x} #1.jsonl"], "x-1"],
])("what %j writes passes weir check", async (args, name) => {
  const folder = await started(
    { "a.jsonl": SAMPLE, "a.valid.jsonl": SAMPLE, "${x} #1.jsonl": SAMPLE },
    ...args,
  );
  expect(readdirSync(join(folder.path, "contracts"))).toEqual([name]);
});

test.each([false, true])(
  "both files name a schema that an editor can open (a local install: %s)",
  async (isLocal) => {
    const folder = folderWith();
    mkdirSync(join(folder.path, "node_modules"));
    if (isLocal) symlinkSync(ROOT, join(folder.path, "node_modules/weir-contracts"));
    await runCommand(init, folder, []);
    for (const file of ["weir.yaml", "contracts/orders/1.0.0.yaml"]) {
      const [, schema] = /^# yaml-language-server: \$schema=(.*)\n/.exec(folder.read(file));
      expect(existsSync(resolve(folder.path, dirname(file), schema))).toBe(true);
      expect(schema.startsWith("/")).toBe(!isLocal);
    }
  },
);

test.each(["weir.yaml", "weir.yml", "contracts/orders/1.0.0.yaml", "orders.jsonl"])(
  "writes nothing beside a %s",
  async (file) => {
    const folder = folderWith({ [file]: "mine" });
    const { status, stderr } = await runCommand(init, folder, []);
    expect([status, stderr]).toEqual([2, expect.stringContaining(`${file} exists already`)]);
    expect([readdirSync(folder.path), folder.read(file)]).toEqual([[file.split("/")[0]], "mine"]);
  },
);

test.each([["missing.jsonl"], ["kafka:no topic", "--no-sample"], ["listen:/a"], ["kafka:orders"]])(
  "writes nothing for the source %s",
  async (...args) => {
    const folder = folderWith();
    expect((await runCommand(init, folder, args)).status).toBe(2);
    expect(readdirSync(folder.path)).toEqual([]);
  },
);

test("writes down how a file was to be read", async () => {
  const folder = await started({ "a.csv": "id,day\n1,01/02/2026\n" }, "a.csv", "--date-order", "dmy");
  expect(folder.read("weir.yaml")).toContain('from: { address: "file:a.csv", date_order: dmy }');
});

test("keeps a password out of the files and the terminal", async () => {
  const folder = await started({}, "rabbitmq:orders", "--amqp-url", "amqp://weir:s3cret@127.0.0.1:1/shop");
  expect(folder.read("weir.yaml")).toContain('url: "${AMQP_URL:-amqp://127.0.0.1:1/shop}"');
  expect(folder.stdout).toContain("export AMQP_URL=…");
  expect(folder.stdout + folder.stderr).not.toContain("s3cret");
});

describeRabbitmq("weir init on RabbitMQ", () => {
  test("writes a route that runs, and rejects nothing yet", async () => {
    const url = await sharedRabbitmq();
    const client = rabbitmqClient(url);
    const [queue, name] = [await client.createQueue(), uniqueName("init")];
    onTestFinished(() => Promise.all([queue, `${name}.valid`, `${name}.dlq`].map(client.deleteQueue)));
    await client.put(queue, [SAMPLE, "{}"]);
    const args = [`rabbitmq:${queue}`, "--sample", "a.jsonl", "--name", name, "--amqp-url", url];
    const cwd = await started({ "a.jsonl": SAMPLE }, ...args);
    expect(await runWeir(["run", "--until-idle"], { cwd, env: { AMQP_URL: url } })).toMatchObject({
      status: 0,
    });
    expect(await client.drainTexts(`${name}.valid`)).toEqual([SAMPLE, "{}"]);
  });
});
