import { expect, onTestFinished, test } from "vitest";
import { listDeadLetters } from "../../src/repair/list.js";
import { replay } from "../../src/repair/replay.js";
import { summarize } from "../../src/repair/summary.js";
import { rabbitmqQueue } from "../../src/transport/rabbitmq/index.js";
import { startProxy } from "../services/proxy.js";
import { describeRabbitmq } from "../services/rabbitmq/shared.js";
import { onSharedRabbitmq } from "../shared-brokers.js";
import { eventually, take, textsOf, wire } from "../transport/stand-in-route.js";
import { killAndRunAgain } from "./killed.js";
import { COERCING, fakeSink, plain, quoted, stage } from "./stage.js";

describeRabbitmq("dead letters on RabbitMQ", () => {
  let url;
  let client;
  onSharedRabbitmq((broker) => ({ url, client } = broker));

  const holds = (queue, messageCount) =>
    eventually(() => client.stateOf(queue)).toMatchObject({ messageCount, consumerCount: 0 });

  async function queues({ dlq: options = {}, route = {}, connection = {} } = {}) {
    const [from, to, dlq] = [await client.createQueue(), await client.createQueue(), client.queueName()];
    const addresses = {
      from: `rabbitmq:${from}`,
      to: `rabbitmq:${to}`,
      dlq: { address: `rabbitmq:${dlq}`, declare: "quorum", delivery_limit: "none", ...options },
    };
    return {
      from,
      to,
      dlq,
      ...stage({ rabbitmq: { url, ...connection }, route: { ...addresses, ...route } }),
    };
  }

  test.each(["envelope", "headers"])(
    "in the %s form go back as the route would send them",
    async (format) => {
      const [source, sink] = [await client.createExchange(), await client.createExchange()];
      const { from, to, dlq, run, add, queue } = await queues({
        dlq: { format },
        route: { to: `rabbitmq-exchange:${sink}` },
      });
      await client.bind(from, source, "#");
      await client.bind(to, sink, "order.placed");
      const full = {
        messageId: "m",
        userId: "guest",
        expiration: "600000",
        timestamp: 1_700_000_000,
        priority: 3,
      };
      const headers = { count: 7, raw: Buffer.from("x"), "weir-key": "k" };
      const sent = (content) => [{ content, ...full, headers }, content];
      await client.publish(source, "order.placed", [...sent('{"n":1}'), ...sent('{"n":"1"}'), '{"n":-1}']);
      await run();
      await client.put(dlq, ["foreign"]);
      add(COERCING);
      expect(await replay(await queue(), { dryRun: true })).toMatchObject({ replayed: 2 });
      expect(await replay(await queue())).toMatchObject({
        replayed: 2,
        still_failing: 1,
        passed_over: { foreign: 1 },
      });

      const all = (await client.drain(to)).map(({ content, properties }) => ({ content, ...properties }));
      const [forwarded, replayed] = [all.slice(0, 2), all.slice(2)];
      const stamp = { "weir-replayed": expect.any(String) };
      expect(replayed).toEqual(
        forwarded.map((each) => ({ ...each, headers: { ...each.headers, ...stamp } })),
      );
      await holds(dlq, 2);
    },
  );

  test.each(["classic", "quorum"])(
    "in a %s queue are all seen, by two at once, and all stay",
    async (declare) => {
      const { dlq, run, queue } = await queues({ dlq: { declare } });
      // More than a quorum queue lets one consumer hold when it is given no limit.
      await run(quoted(2100));
      const read = await queue();
      const both = await Promise.all([summarize(read), listDeadLetters(read)]);
      expect(both).toMatchObject([1, 2].map(() => ({ total: 2100, warnings: [] })));
      await holds(dlq, 2100);
    },
  );

  test("are sent once though the queue has copies, and two replays start together", async () => {
    const { dlq, add, queue } = await queues();
    const onFile = stage();
    await onFile.run([...quoted(300), '{"n":-1}']);
    const letters = onFile.folder.lines("dlq.jsonl");
    await client.createQueue("quorum", { "x-delivery-limit": -1 }, dlq);
    await client.put(dlq, [letters[0], ...letters, ...letters]);
    add(COERCING);
    const sink = fakeSink();
    await Promise.all([1, 2].map(async () => replay(await queue(sink))));
    expect(sink.texts()).toEqual(plain(300));
    await holds(dlq, 2);
  });

  test("that arrive during a replay are left for the next", async () => {
    const { dlq, run, add, queue } = await queues();
    await run(quoted(2));
    add(COERCING);
    const feeding = fakeSink(({ value }) => run([`{"n":-1${JSON.parse(value).n}}`]));
    expect(await replay(await queue(feeding))).toMatchObject({ total: 2, replayed: 2 });
    await holds(dlq, 2);
  });

  test("stay if the connection is lost, which ends the replay", async () => {
    const proxy = await startProxy(Number(new URL(url).port));
    onTestFinished(() => proxy.stop());
    const { dlq, run, add, queue } = await queues({
      connection: { url: url.replace(/:\d+(?!.*@)/, `:${proxy.port}`) },
    });
    await run(quoted(3));
    add(COERCING);
    const cutting = fakeSink(() => void proxy.cut());
    await expect(replay(await queue(cutting))).rejects.toMatchObject({ code: "unavailable" });
    await holds(dlq, 3);
  });

  test("are not touched while nobody has said that the queue has no delivery limit", async () => {
    const { dlq, run, queue } = await queues({ dlq: { delivery_limit: undefined } });
    await run(quoted(1));
    await expect(summarize(await queue())).rejects.toMatchObject({
      code: "would_lose_data",
      message: expect.stringMatching(/management_url.*`delivery_limit: none`/),
    });
    expect((await client.drain(dlq)).map(({ fields }) => fields.redelivered)).toEqual([false]);
  });

  test("are not read in part while another consumer holds some", async () => {
    const { dlq, run, queue } = await queues({ connection: { timeout: "3s" } });
    await run(quoted(1));
    await client.use(async (channel) => {
      await channel.consume(dlq, () => {});
      await expect(summarize(await queue())).rejects.toThrow("is being read by another consumer");
    });
  });

  test("are not lost by a replay that is killed", async () => {
    const staged = await queues();
    const texts = [];
    await killAndRunAgain(staged, async () => {
      texts.push(...(await client.drainTexts(staged.to)));
      return texts;
    });
  });

  test.each(["classic", "quorum"])("a look leaves a %s queue in its order", async (type) => {
    const target = await client.createQueue(type, type === "quorum" ? { "x-delivery-limit": -1 } : {});
    await client.put(target, plain(120));
    const place = { target, connection: { url }, sourceOptions: { delivery_limit: "none", prefetch: 3 } };
    const { side, endpoint, context } = wire(rabbitmqQueue, "from", place);
    const look = await side.look(endpoint, context, {});
    await look.open();
    expect(textsOf(await take(look))).toEqual(plain(120));
    await look.close();
    await holds(target, 120);
    expect(await client.drainTexts(target)).toEqual(plain(120));
  });

  test("a look gives the span that is asked for", async () => {
    const target = await client.createQueue();
    await client.put(
      target,
      plain(7).map((content, at) => ({ content, timestamp: at + 1 })),
    );
    const place = { target, connection: { url }, sourceOptions: { delivery_limit: "none", prefetch: 2 } };
    for (const [span, first] of [
      [{}, 0],
      [{ last: 3 }, 4],
      [{ last: 9 }, 0],
      [{ since: 6000 }, 5],
    ]) {
      const { side, endpoint, context } = wire(rabbitmqQueue, "from", place);
      const look = await side.look(endpoint, context, span);
      await look.open();
      expect(textsOf(await take(look))).toEqual(plain(7).slice(first));
      await look.close();
    }
    await holds(target, 7);
  });
});
