import { describe, expect, test } from "vitest";
import { rabbitmqExchange, rabbitmqQueue } from "../../src/transport/rabbitmq/index.js";
import { describeRabbitmq } from "../services/rabbitmq/shared.js";
import { onSharedRabbitmq } from "../shared-brokers.js";
import {
  batchOf,
  commitAll,
  createPort,
  eventually,
  NEVER,
  numbered,
  openPort,
  take,
  textsOf,
  VALID,
} from "./stand-in-route.js";

const texts = (count, first = 0) => textsOf(numbered(count, first));

describeRabbitmq("a RabbitMQ source", () => {
  let connection;
  let client;
  onSharedRabbitmq((broker) => ({ connection, client } = broker));

  const reading = (target, sourceOptions = {}, context = {}) =>
    openPort(rabbitmqQueue, "from", { target, connection, sourceOptions }, context);
  const tapping = (target, sourceOptions = {}) =>
    openPort(rabbitmqExchange, "from", { target, connection, sourceOptions }, { readOnly: true });

  async function filledQueue(type, count, settings = {}) {
    const queue = await client.createQueue(type, settings);
    await client.put(queue, texts(count));
    return queue;
  }

  /** Takes the first message and gives it back, as a process that crashes does. */
  async function crashOn(queue) {
    const source = await reading(queue);
    const batch = await source.next(AbortSignal.timeout(1000));
    await batch?.begin().abort();
    await source.close();
    return { warnings: source.seen.warnings, found: batch !== undefined };
  }

  test("holds no more than its prefetch, and counts what it holds as lag", async () => {
    const queue = await filledQueue("classic", 1000);
    const source = await reading(queue, { prefetch: 10 }, { untilIdle: true });
    expect(source.seen.lag).toBe(1000);
    const batch = await batchOf(source, 10);
    expect(batch.messages).toHaveLength(10);
    expect((await client.stateOf(queue)).messageCount).toBe(990);
    await source.open();
    expect(source.seen.lag).toBe(1000);
    await commitAll(batch);
    expect(await take(source)).toHaveLength(990);
    expect(source.seen.lag).toBe(0);
  });

  test("has every acknowledgement taken when it closes, however fast they came", async () => {
    const queue = await filledQueue("quorum", 300);
    const source = await reading(queue, { prefetch: 300 });
    await (await batchOf(source, 300)).begin().abort();
    for (let left = 300; left > 1; left--) await (await source.next(NEVER)).begin().commit([VALID]);
    await source.close();
    await eventually(async () => (await client.stateOf(queue)).messageCount).toBeGreaterThan(0);
    expect(await client.drainTexts(queue)).toEqual(texts(1, 299));
  });

  test("hands the queue to a standby in its order", async () => {
    const queue = await filledQueue("classic", 20, { "x-single-active-consumer": true });
    const [active, standby] = [await reading(queue, { prefetch: 5 }), await reading(queue)];
    await (await batchOf(active, 5)).begin().abort();
    const taken = take(standby, 20);
    await eventually(() => client.stateOf(queue)).toMatchObject({ consumerCount: 2 });
    await active.close();
    expect(textsOf(await taken)).toEqual(texts(20));
  });

  test.each(["classic", "quorum"])("gives up its consumer of a %s queue while it is paused", async (type) => {
    const queue = await filledQueue(type, 20);
    const source = await reading(queue);
    const batch = await batchOf(source, 20);
    source.setPaused(true);
    expect(await batch.begin().commit(Array(5).fill(VALID))).toBe(true);
    await eventually(() => client.stateOf(queue)).toMatchObject({ consumerCount: 0, messageCount: 15 });
    source.setPaused(false);
    expect(textsOf(await take(source, 15))).toEqual(texts(15, 5));
    expect(source.seen.outages).toEqual([]);
  });

  test("shares a queue with a replica, and each message goes to one of them", async () => {
    const queue = await filledQueue("quorum", 2000);
    const replicas = await Promise.all(
      [0, 1].map(() => reading(queue, { prefetch: 20 }, { untilIdle: true })),
    );
    const shares = await Promise.all(replicas.map((source) => take(source)));
    expect(shares.map((share) => share.length > 0)).toEqual([true, true]);
    expect(textsOf(shares.flat()).sort()).toEqual(texts(2000).sort());
  });

  describe("whose queue is deleted", () => {
    test("says so, and reads on when the queue is back", async () => {
      const queue = await filledQueue("classic", 1);
      const source = await reading(queue);
      const batch = await source.next(NEVER);
      await client.deleteQueue(queue);
      await eventually(() => batch.revoked.aborted).toBe(true);
      expect(await commitAll(batch)).toBe(false);

      const taking = take(source, 2);
      await eventually(() => source.seen.outages.at(-1).code).toBe("not_found");
      expect(source.seen.outages[0].message).toContain(
        `the broker cancelled the consumer of queue "${queue}"`,
      );
      await client.createQueue("classic", {}, queue);
      await client.put(queue, texts(2, 1));
      expect(textsOf(await taking)).toEqual(texts(2, 1));
      expect(source.seen.waiting).toBe(false);
    });

    test("declares and binds it again, if it was asked to", async () => {
      const [queue, exchange] = [client.queueName(), await client.createExchange("direct")];
      const source = await reading(queue, {
        declare: "quorum",
        bind: [{ exchange, routing_keys: ["a", "b"] }],
      });
      const taking = take(source, 2);
      await eventually(() => client.stateOf(queue)).toMatchObject({ consumerCount: 1 });
      await client.deleteQueue(queue);
      await eventually(() => source.seen.outages.length > 0 && !source.seen.waiting).toBe(true);
      await client.publish(
        exchange,
        "",
        ["a", "c", "b"].map((key) => ({ content: key, routingKey: key })),
      );
      expect(textsOf(await taking)).toEqual(["a", "b"]);
    });
  });

  describe("and a quorum queue's delivery limit", () => {
    test("retries in the process, so that the broker counts one delivery", async () => {
      const queue = await filledQueue("quorum", 1, { "x-delivery-limit": 1 });
      const source = await reading(queue);
      for (let round = 0; round < 50; round++) await (await source.next(NEVER)).begin().abort();
      await source.close();
      await eventually(() => client.stateOf(queue)).toMatchObject({ messageCount: 1 });
      expect((await client.drain(queue))[0].properties.headers).toEqual({ "x-delivery-count": 1 });
    });

    test("opening touches no message, so a route that cannot start drops none", async () => {
      const queue = await filledQueue("quorum", 1, { "x-delivery-limit": 0 });
      await (await reading(queue)).close();
      expect((await client.drain(queue)).map(({ fields }) => fields.redelivered)).toEqual([false]);
    });

    test("warns before the broker drops a message that keeps coming back", async () => {
      const queue = await filledQueue("quorum", 1);
      const rounds = [];
      do rounds.push(await crashOn(queue));
      while (rounds.at(-1).found && rounds.length < 30);
      expect(rounds.findIndex(({ warnings }) => warnings.length > 0)).toBe(10);
      expect(rounds[10].warnings[0]).toContain(`has gone back to rabbitmq:${queue} 10 times`);
      expect(rounds.findIndex(({ found }) => !found)).toBe(21);
    });

    test("a queue that Weir declares has none", async () => {
      const queue = client.queueName();
      await openPort(rabbitmqQueue, "dlq", { target: queue, connection, sinkOptions: { declare: "quorum" } });
      await client.put(queue, texts(1));
      for (let round = 0; round < 23; round++) await crashOn(queue);
      const [survivor] = await take(await reading(queue), 1);
      expect(survivor).toMatchObject({ value: Buffer.from('{"n":0}'), headers: [] });
    });
  });

  describe("at start", () => {
    test("names a missing queue, and does not create it", async () => {
      const queue = client.queueName();
      const source = await createPort(rabbitmqQueue, "from", { target: queue, connection });
      await expect(source.open()).rejects.toMatchObject({
        code: "not_found",
        message: expect.stringMatching(`: no queue '${queue}' in vhost '.+'. Create it, or set \`declare\`$`),
      });
      await expect(client.stateOf(queue)).rejects.toMatchObject({ code: 404 });
    });

    test("leaves a queue with other arguments as it is, though asked to declare", async () => {
      const queue = await filledQueue("classic", 2, { "x-max-length": 5 });
      expect(textsOf(await take(await reading(queue, { declare: "quorum" }), 2))).toEqual(texts(2));
    });

    test("waits for another's exclusive consumer to leave", async () => {
      const queue = await client.createQueue();
      const source = await reading(queue);
      const taking = await client.use(async (channel) => {
        await channel.consume(queue, () => {}, { exclusive: true });
        const pending = take(source, 1);
        await eventually(() => source.seen.outages.at(-1)?.code).toBe("unavailable");
        await channel.close();
        return { pending };
      });
      await client.put(queue, texts(1));
      expect(textsOf(await taking.pending)).toEqual(texts(1));
    });
  });

  describe("on an exchange", () => {
    test("gets copies with their routing keys, and takes nothing from the real queue", async () => {
      const [exchange, queue] = [await client.createExchange("topic"), await client.createQueue("quorum")];
      await client.bind(queue, exchange, "#");
      const tap = await tapping(exchange, { routing_keys: ["order.*"] });
      const keys = ["order.placed", "user.added", "order.paid"];
      await client.publish(
        exchange,
        "",
        keys.map((key) => ({ content: key, routingKey: key })),
      );
      expect((await take(tap, 2)).map(({ properties }) => properties)).toEqual([
        { exchange, routing_key: "order.placed" },
        { exchange, routing_key: "order.paid" },
      ]);
      expect(await client.drainTexts(queue)).toEqual(keys);
    });

    test("drops its oldest copies when it is behind, and never holds up a publisher", async () => {
      const exchange = await client.createExchange("fanout");
      const tap = await tapping(exchange, { max_length: 5 });
      await client.publish(exchange, "", texts(100));
      expect(textsOf(await take(tap, 5))).toEqual(texts(5, 95));
    });

    test("leaves no queue behind", async () => {
      const exchange = await client.createExchange("fanout");
      const tap = await tapping(exchange);
      const isRouted = () =>
        client.use(async (channel) => {
          let routed = true;
          channel.on("return", () => {
            routed = false;
          });
          channel.publish(exchange, "", Buffer.alloc(0), { mandatory: true });
          await channel.waitForConfirms();
          return routed;
        });
      expect(await isRouted()).toBe(true);
      await tap.close();
      await eventually(isRouted).toBe(false);
    });
  });
});
