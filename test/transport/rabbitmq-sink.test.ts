import { describe, expect, test } from "vitest";
import { rabbitmqExchange, rabbitmqQueue } from "../../src/transport/rabbitmq/index.js";
import { describeRabbitmq } from "../services/rabbitmq/shared.js";
import { onSharedRabbitmq } from "../shared-brokers.js";
import { deliveryOf, message, numbered, openPort, textsOf, write } from "./stand-in-route.js";

const routed = (key, text = key) => message(text, { properties: { routing_key: key } });

describeRabbitmq("a RabbitMQ sink", () => {
  let connection;
  let client;
  onSharedRabbitmq((broker) => ({ connection, client } = broker));

  const toQueue = (target, sinkOptions = {}) =>
    openPort(rabbitmqQueue, "to", { target, connection, sinkOptions });
  const toExchange = (target, sinkOptions = {}) =>
    openPort(rabbitmqExchange, "to", { target, connection, sinkOptions });

  async function boundQueue(type, key, table = {}) {
    const [exchange, queue] = [await client.createExchange(type), await client.createQueue()];
    await client.bind(queue, exchange, key, table);
    return { exchange, queue };
  }

  test("writes nothing when it opens, and every message as persistent", async () => {
    const queue = await client.createQueue();
    await write(await toQueue(queue), numbered(1));
    expect((await client.drain(queue)).map(({ properties }) => properties.deliveryMode)).toEqual([2]);
  });

  describe("whose message no queue takes", () => {
    test("does not confirm it, though the broker does, until a queue is bound", async () => {
      const { exchange, queue } = await boundQueue("direct", "known");
      const sink = await toExchange(exchange);
      const delivery = deliveryOf([routed("known", "{}"), routed("new", "{}"), routed("known", "{}")]);
      await expect(sink.write(delivery)).rejects.toMatchObject({
        code: "unavailable",
        message: expect.stringContaining(`${exchange} returned a message, as no queue would take it`),
      });
      expect(delivery.answers).toEqual([["confirmed"], [], ["confirmed"]]);
      await client.bind(queue, exchange, "new");
      expect(await write(sink, [routed("new")])).toEqual(["confirmed"]);
      expect(await client.drainTexts(queue)).toEqual(["{}", "{}", "new"]);
    });

    test("refuses it with `unroutable: reject`", async () => {
      const { exchange, queue } = await boundQueue("direct", "a");
      const sink = await toExchange(exchange, { unroutable: "reject" });
      const refused = { cause: `no queue is bound to rabbitmq-exchange:${exchange} for it`, tooLarge: false };
      const answers = await write(sink, [routed("a", "1"), routed("b"), routed("a", "2"), routed("c")]);
      expect(answers).toEqual(["confirmed", refused, "confirmed", refused]);
      expect(await client.drainTexts(queue)).toEqual(["1", "2"]);
    });

    test("does not mistake it for a twin that differs only in its headers", async () => {
      const { exchange, queue } = await boundQueue("headers", "", { region: "eu" });
      const sink = await toExchange(exchange, { unroutable: "reject" });
      const twins = ["eu", "us", "eu", "us"].map((region) =>
        message("{}", { headers: [["region", region]] }),
      );
      const answers = await write(sink, twins);
      expect(answers.map((answer) => answer === "confirmed")).toEqual([true, false, true, false]);
      expect((await client.drain(queue)).length).toBeGreaterThanOrEqual(2);
    });
  });

  describe("whose queue or exchange is deleted", () => {
    test.each(["classic", "quorum"])("confirms nothing, and names the %s queue", async (type) => {
      const queue = await client.createQueue(type);
      const sink = await toQueue(queue);
      await write(sink, numbered(1));
      await client.deleteQueue(queue);
      const delivery = deliveryOf(numbered(3));
      await expect(sink.write(delivery)).rejects.toMatchObject({
        code: "not_found",
        message: expect.stringContaining(`no queue '${queue}'`),
      });
      expect(delivery.answers.flat()).toEqual([]);
      await client.createQueue(type, {}, queue);
      expect(await write(sink, numbered(1))).toEqual(["confirmed"]);
    });

    test("declares the queue again, if it was asked to", async () => {
      const queue = client.queueName();
      const sink = await toQueue(queue, { declare: "classic" });
      await client.deleteQueue(queue);
      await expect(write(sink, numbered(2))).rejects.toMatchObject({ code: "unavailable" });
      await write(sink, numbered(2));
      expect(await client.drainTexts(queue)).toEqual(textsOf(numbered(2)));
    });

    test("confirms nothing, and names the exchange", async () => {
      const { exchange } = await boundQueue("fanout", "");
      const sink = await toExchange(exchange);
      await client.use((channel) => channel.deleteExchange(exchange));
      const delivery = deliveryOf(numbered(3));
      await expect(sink.write(delivery)).rejects.toMatchObject({
        code: "not_found",
        message: expect.stringContaining(`no exchange '${exchange}'`),
      });
      expect(delivery.answers.flat()).toEqual([]);
    });
  });

  test("takes a full queue's refusal for an outage, and confirms only what fitted", async () => {
    const queue = await client.createQueue("classic", { "x-max-length": 2, "x-overflow": "reject-publish" });
    const sink = await toQueue(queue);
    const delivery = deliveryOf(numbered(4));
    await expect(sink.write(delivery)).rejects.toMatchObject({
      code: "unavailable",
      message: expect.stringContaining("refuses messages: a queue is full or down"),
    });
    expect(delivery.answers).toEqual([["confirmed"], ["confirmed"], [], []]);
    expect(await client.drainTexts(queue)).toEqual(textsOf(numbered(2)));
    expect(await write(sink, numbered(2, 2))).toEqual(["confirmed", "confirmed"]);
  });

  const header = (name, value) => ({ headers: [[name, value]] });
  test.each([
    [
      "an expiration that is no number",
      { properties: { expiration: "secret" } },
      /^RabbitMQ refused it: invalid/,
    ],
    ["a property past 255 bytes", { properties: { type: "secret".repeat(50) } }, /^AMQP cannot carry/],
    ["a header's name past 255 bytes", header("secret".repeat(50), ""), /^AMQP cannot carry/],
    ["headers past 64 KiB", header("a", "secret".repeat(11_000)), /^its headers take more than 65472 bytes$/],
  ])("refuses a message with %s, and stores its neighbours", async (_name, parts, cause) => {
    const queue = await client.createQueue();
    const answers = await write(await toQueue(queue), [message("1"), message("2", parts), message("3")]);
    expect(answers).toMatchObject(["confirmed", { cause: expect.stringMatching(cause) }, "confirmed"]);
    expect(answers[1].cause).not.toContain("secret");
    expect([...new Set(await client.drainTexts(queue))]).toEqual(["1", "3"]);
  });

  test("serves more deliveries at once than it has channels", async () => {
    const queue = await client.createQueue();
    const sink = await toQueue(queue, { max_in_flight: 2 });
    const answers = await Promise.all(
      Array.from({ length: 60 }, (_, at) => write(sink, numbered(5, at * 5))),
    );
    expect(answers.flat()).toEqual(Array(300).fill("confirmed"));
    expect((await client.drainTexts(queue)).sort()).toEqual(textsOf(numbered(300)).sort());
  });

  test.each([
    ["the option", { routing_key: "fixed" }, { key: "7", properties: { routing_key: "own" } }, "fixed"],
    ["the message's own", {}, { key: "7", properties: { routing_key: "own" } }, "own"],
    ["the key", {}, { key: "order.é" }, "order.é"],
    ["nothing, for a key that is not text", {}, { key: Buffer.of(255) }, ""],
    ["nothing, for a key that is too long", {}, { key: "k".repeat(256) }, ""],
  ])("takes as the routing key %s", async (_name, options, parts, routingKey) => {
    const { exchange, queue } = await boundQueue("topic", "#");
    await write(await toExchange(exchange, options), [message("{}", parts)]);
    expect((await client.drain(queue)).map(({ fields }) => fields.routingKey)).toEqual([routingKey]);
  });

  test("warns once when messages go back to where they came from", async () => {
    const { exchange } = await boundQueue("topic", "#");
    const [looping, rekeyed] = [
      await toExchange(exchange),
      await toExchange(exchange, { routing_key: "valid" }),
    ];
    const returning = message("{}", { properties: { exchange, routing_key: "raw" } });
    for (const sink of [looping, rekeyed]) await write(sink, [returning, returning]);
    expect(looping.seen.warnings).toEqual([expect.stringContaining("go round for ever: set `routing_key`")]);
    expect(rekeyed.seen.warnings).toEqual([]);
  });

  test("declares an exchange only when asked", async () => {
    const exchange = client.exchangeName();
    await expect(toExchange(exchange)).rejects.toMatchObject({ code: "not_found" });
    await toExchange(exchange, { declare: "fanout" });
    await expect(client.createExchange("topic", exchange)).rejects.toThrow("current is 'fanout'");
  });
});
