import { expect, test } from "vitest";
import { codeBlocks } from "../markdown.js";
import { describeRabbitmq } from "../services/rabbitmq/shared.js";
import { describeKafka, sharedKafka, sharedKafkaClient } from "../services/shared-kafka.js";
import { onSharedRabbitmq } from "../shared-brokers.js";
import { order } from "../transport/orders.js";
import { uniqueName } from "../transport/rabbitmq-client.js";
import { eventually } from "../transport/stand-in-route.js";
import { CONTRACTS, folderWith, runWeir, startWeir } from "../weir.js";

const PAGE = "docs/rabbitmq.md";
const [queues, tap, toKafka] = codeBlocks(PAGE).map(({ code }) => code);

describeRabbitmq("the examples", () => {
  let url;
  let client;
  onSharedRabbitmq((broker) => ({ url, client } = broker));

  /** Runs an example under names of its own, since other tests share the brokers. */
  async function start(example, names, env = {}) {
    const config = example
      .replace(/(orders|shop)\.\w+/g, (name) => names[name])
      .replace("./contracts", CONTRACTS);
    const options = { cwd: folderWith({ "weir.yaml": config }), env: { AMQP_URL: url, ...env } };
    const weir = await startWeir([], options);
    await weir.reaches("running");
    const judged = (count) => eventually(() => weir.metric("weir_messages_total")).toBe(count);
    return { weir, options, judged };
  }

  test("from queue to queue", async () => {
    const [raw, valid, dlq] = [client.queueName(), client.queueName(), client.queueName()];
    const { options, judged } = await start(queues, {
      "orders.raw": raw,
      "orders.valid": valid,
      "orders.dlq": dlq,
    });
    const good = order(1);
    await client.put(raw, [good, order(-1)]);
    await judged(2);
    expect(await client.drainTexts(valid)).toEqual([good]);
    expect(await client.drainTexts(dlq)).toEqual([expect.stringContaining("amount_not_negative")]);
    expect(await runWeir(["doctor"], options)).toMatchObject({
      status: 0,
      stderr: "9 checks: 0 failed, 0 warnings\n",
    });
  });

  test("observing an exchange", async () => {
    const exchange = await client.createExchange("topic");
    const { weir, judged } = await start(tap, { "shop.events": exchange });
    await client.publish(exchange, "user.added", ["{}"]);
    await client.publish(exchange, "order.placed", [order(1), order(-1)]);
    await judged(2);
    expect(await weir.metric("weir_messages_total", { outcome: "invalid" })).toBe(1);
  });

  describeKafka("with Kafka", () => {
    test("from an exchange to a topic", async () => {
      const [bootstrap, topic] = [await sharedKafka(), uniqueName("valid")];
      const kafka = await sharedKafkaClient();
      await kafka.createTopic(topic);
      const names = {
        "shop.events": await client.createExchange("topic"),
        "orders.raw": await client.createQueue(),
        "orders.dlq": await client.createQueue(),
        "orders.valid": topic,
      };
      const { judged } = await start(toKafka, names, { KAFKA_BROKERS: bootstrap });
      const before = Date.now();
      const sent = { content: order(1), correlationId: "customer-7", messageId: "m-1" };
      await client.publish(names["shop.events"], "order.placed", [sent]);
      await judged(1);

      const [record] = await kafka.consume(topic);
      expect(record).toMatchObject({
        key: Buffer.from("customer-7"),
        value: Buffer.from(sent.content),
        headers: [
          ["weir-amqp-routing-key", Buffer.from("order.placed")],
          ["weir-amqp-message-id", Buffer.from("m-1")],
        ],
      });
      expect(Number(record.timestamp)).toBeGreaterThanOrEqual(before);
    });
  });
});
