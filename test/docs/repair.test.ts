import { expect, onTestFinished, test } from "vitest";
import { codeBlocks } from "../markdown.js";
import { describeRabbitmq, sharedRabbitmq } from "../services/rabbitmq/shared.js";
import { describeKafka, sharedKafka, sharedKafkaClient, uniqueName } from "../services/shared-kafka.js";
import { rabbitmqClient } from "../transport/rabbitmq-client.js";
import { eventually, spawnWeir } from "../weir.js";
import { replay, terminal } from "./terminal.js";

/** Each runs `weir` about ten times, one after another. */
const PATIENT = { timeout: 600_000 };

const BLOCKS = codeBlocks("docs/repair.md");
const blockOf = (info) => BLOCKS.find((block) => block.info === info).code;

const payment = (id, amount, currency = "EUR") =>
  JSON.stringify({ id, email: "ada@example.com", amount, currency });
const range = (first, count) => Array.from({ length: count }, (_, at) => first + at);
const POUNDS = range(0, 3).map((id) => ({ value: payment(id, 5, "GBP"), producer: "till/1.0" }));
const GOOD = range(3, 10).map((id) => ({ value: payment(id, 19.99), producer: "checkout/4.1" }));
const QUOTED = range(13, 40).map((id) => ({ value: payment(id, "19.99"), producer: "checkout/4.2" }));
const MENDED = [...GOOD.map(({ value }) => value), ...range(13, 40).map((id) => payment(id, 19.99))];

/** Follows the page from its first contract to its second replay, and checks the sink after each replay. */
async function followIncident(shell, edit, { impact, delivered }) {
  const expected = [MENDED, [...MENDED, ...POUNDS.map(({ value }) => value)]];
  for (const { info, code } of BLOCKS) {
    if (info.startsWith("contracts/")) shell.write(info, code);
    if (info.endsWith("1.0.0.yaml"))
      expect(await shell.run("weir run --until-idle")).toMatchObject({ status: 0 });
    if (info === "kafka") await impact(edit(code));
    if (info === "incident") await replay(shell, edit(code));
    if (info === "incident" && code.includes("dlq replay"))
      expect((await delivered()).sort()).toEqual(expected.shift().toSorted());
  }
  expect(expected).toEqual([]);
}

describeKafka("on Kafka", () => {
  test("the incident is repaired", PATIENT, async () => {
    const brokers = await sharedKafka();
    const client = await sharedKafkaClient();
    const name = uniqueName("payments");
    for (const part of ["raw", "valid", "dlq"])
      await client.createTopic(`${name}.${part}`, { partitions: 3 });
    const start = Date.now() - 60_000;
    const records = [...POUNDS, ...GOOD, ...QUOTED].map(({ value, producer }, at) => ({
      value,
      partition: at % 3,
      timestamp: start + at,
      headers: [["producer", producer]],
    }));
    await client.produce(`${name}.raw`, records);

    const shell = terminal({ KAFKA_BROKERS: brokers });
    const edit = (code) => code.replaceAll("kafka:payments.", `kafka:${name}.`);
    shell.write("weir.yaml", `namespace: ${name}\n${edit(blockOf("weir.yaml"))}`);
    const delivered = async () => (await client.consume(`${name}.valid`)).map(({ value }) => `${value}`);
    await followIncident(shell, edit, { impact: (code) => replay(shell, code), delivered });

    await client.produce(`${name}.raw`, [{ value: '{"id":99,"cents":1250,"currency":"EUR"}' }]);
    await shell.run("weir run --until-idle");
    shell.write("cents.mjs", blockOf("cents.mjs"));
    for (const { info, code } of BLOCKS) if (info === "patch") await replay(shell, edit(code));
    expect(await delivered()).toContain('{"id":99,"currency":"EUR","amount":12.5}');

    const keysOf = (line) => Object.keys(JSON.parse(line)).join();
    const ledger = (await client.consume(`${name}.dlq.replayed`)).map(({ value }) => keysOf(value));
    expect(new Set(ledger)).toEqual(new Set(blockOf("ledger").trim().split("\n").map(keysOf)));
  });
});

describeRabbitmq("on RabbitMQ", () => {
  test("the incident is repaired", PATIENT, async () => {
    const url = await sharedRabbitmq();
    const client = rabbitmqClient(url);
    onTestFinished(() => client.cleanUp());
    const names = {
      raw: await client.createQueue(),
      valid: await client.createQueue(),
      dlq: client.queueName(),
      events: await client.createExchange(),
    };
    const sent = (all) => all.map(({ value, producer }) => ({ content: value, headers: { producer } }));
    await client.put(names.raw, sent([...POUNDS, ...GOOD, ...QUOTED]));

    const shell = terminal({ AMQP_URL: url });
    // What was replayed has left the queue.
    const edit = (code) =>
      code
        .replace("; passed over 40 already replayed", "")
        .replaceAll("kafka:", "rabbitmq:")
        .replace(/payments\.(raw|valid|dlq|events)/g, (_, part) => names[part]);
    shell.write("weir.yaml", edit(blockOf("rabbitmq")));

    async function impact(code) {
      const [command, , , ...shown] = code.split("\n");
      const weir = spawnWeir(command.split(" ").slice(2), { cwd: shell.path, env: { AMQP_URL: url } });
      await eventually(() => expect(weir.stderr).toContain("listening to"));
      await client.publish(names.events, "payment", sent([...GOOD, ...QUOTED]));
      expect(await weir.exited).toMatchObject({
        status: 0,
        stdout: expect.stringContaining(shown.slice(0, 2).join("\n")),
      });
    }
    const texts = [];
    async function delivered() {
      texts.push(...(await client.drainTexts(names.valid)));
      return texts;
    }
    await followIncident(shell, edit, { impact, delivered });
    expect(await client.stateOf(names.dlq)).toMatchObject({ messageCount: 0 });
  });
});
