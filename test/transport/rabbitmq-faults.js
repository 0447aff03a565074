// Tests that break the broker or the network to it. Call this inside a `describe`.

import { setTimeout } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { rabbitmqQueue } from "../../src/transport/rabbitmq/index.js";
import { startProxy } from "../services/proxy.js";
import { QUORUM_QUEUE_SETTLES_MS } from "../services/rabbitmq.js";
import { rabbitmqClient } from "./rabbitmq-client.js";
import {
  batchOf,
  commitAll,
  deliveryOf,
  eventually,
  message,
  NEVER,
  numbered,
  openPort,
  take,
  textsOf,
  write,
} from "./stand-in-route.js";

const texts = (count, first) => textsOf(numbered(count, first));

export const FAULT_SETTINGS = { max_message_size: 20_000, frame_max: 8192 };

/** `broker()` gives a node from `startRabbitmqNode({ settings: FAULT_SETTINGS })`. */
export function faultTests(broker) {
  const client = () => rabbitmqClient(broker().url);
  const port = (role, target, connection = {}) =>
    openPort(rabbitmqQueue, role, { target, connection: { url: broker().url, ...connection } });

  async function proxied() {
    const proxy = await startProxy(broker().ports.amqp);
    onTestFinished(() => proxy.stop());
    return { proxy, url: `amqp://${proxy.address}` };
  }

  async function filledQueue(type, count, settings) {
    const queue = await client().createQueue(type, settings);
    await client().put(queue, texts(count));
    return queue;
  }

  test("after a cut, a commit of the old batch acknowledges nothing on the new channel", async () => {
    const queue = await filledQueue("classic", 5);
    const { proxy, url } = await proxied();
    const source = await port("from", queue, { url });
    const stale = await batchOf(source, 5);
    proxy.cut();
    await eventually(() => stale.revoked.aborted).toBe(true);
    const following = source.next(NEVER);
    await source.open();
    expect(await commitAll(stale)).toBe(false);
    await (await following).begin().abort();
    expect(source.seen).toMatchObject({ outages: [{ code: "unavailable" }], waiting: false });
    await source.close();
    await eventually(() => client().stateOf(queue)).toMatchObject({ messageCount: 5 });
    expect(await client().drainTexts(queue)).toEqual(texts(5));
  });

  test("a source finds out by heartbeat that the network is dead, and reads on after it", async () => {
    const queue = await filledQueue("quorum", 1);
    const { proxy, url } = await proxied();
    const source = await port("from", queue, { url, heartbeat: "1s" });
    const batch = await source.next(NEVER);
    proxy.blackHole();
    await eventually(() => source.seen.outages[0]?.message).toMatch(/Heartbeat timeout$/);
    expect(await commitAll(batch)).toBe(false);
    proxy.restore();
    expect(textsOf(await take(source, 1))).toEqual(texts(1));
  });

  test("a source that cannot connect still obeys its signal, and closes at once", async () => {
    const { proxy, url } = await proxied();
    const source = await port("from", await filledQueue("classic", 0), { url, timeout: "1h" });
    const stop = new AbortController();
    const waiting = source.next(stop.signal);
    proxy.cut();
    proxy.blackHole();
    await eventually(() => proxy.dropped.requests > 0 && proxy.connections() > 0).toBe(true);
    stop.abort();
    expect(await waiting).toBeUndefined();
    await expect(source.close()).resolves.toBeUndefined();
  });

  test("a sink confirms nothing when the broker's confirms are lost, and gives up in time", async () => {
    const queue = await filledQueue("classic", 0);
    const { proxy, url } = await proxied();
    const sink = await port("to", queue, { url, timeout: "2s" });
    await write(sink, numbered(1));
    proxy.dropResponses();
    const delivery = deliveryOf(numbered(3, 1));
    await expect(sink.write(delivery)).rejects.toMatchObject({
      code: "unavailable",
      message: `RabbitMQ at ${url}: no answer within 2000 ms`,
    });
    expect(delivery.answers.flat()).toEqual([]);
    proxy.restore();
    expect(await write(sink, numbered(3, 1))).toEqual(Array(3).fill("confirmed"));
    expect([...new Set(await client().drainTexts(queue))]).toEqual(texts(4));
  });

  test("a sink sends one window to a broker that does not answer, not the whole delivery", async () => {
    const { proxy, url } = await proxied();
    const sink = await port("to", await filledQueue("classic", 0), { url, timeout: "1s" });
    await write(sink, numbered(1));
    proxy.blackHole();
    await expect(write(sink, Array(10_000).fill(message("x".repeat(1000))))).rejects.toThrow("no answer");
    expect(Math.floor(proxy.dropped.requests / 1000 / 256)).toBe(1);
  });

  test("a broker's own limits refuse one message, not its neighbours", async () => {
    const queue = await filledQueue("classic", 0);
    const wide = message("wide", { headers: [["a", "x".repeat(9000)]] });
    const answers = await write(await port("to", queue), [
      message("1"),
      message("x".repeat(30_000)),
      wide,
      message("2"),
    ]);
    expect(answers).toEqual([
      "confirmed",
      { cause: expect.stringContaining("larger than configured max size 20000"), tooLarge: true },
      { cause: "its headers take more than 8128 bytes", tooLarge: true },
      "confirmed",
    ]);
    expect([...new Set(await client().drainTexts(queue))]).toEqual(["1", "2"]);
  });

  test("consumer time-outs revoke a batch, and the source halts before they use up the delivery limit", async () => {
    const target = await filledQueue("quorum", 2, { "x-consumer-timeout": 200, "x-delivery-limit": 4 });
    const place = { target, connection: { url: broker().url }, sourceOptions: { delivery_limit: 4 } };
    const source = await openPort(rabbitmqQueue, "from", place);
    for (let round = 0; round < 3; round++) {
      const batch = await source.next(NEVER);
      await eventually(() => batch.revoked.aborted).toBe(true);
      expect(await commitAll(batch)).toBe(false);
    }
    const timedOut = {
      code: "unavailable",
      message: expect.stringMatching(/acknowledgement on .* timed out/),
    };
    expect(source.seen.outages).toMatchObject([
      timedOut,
      timedOut,
      {
        code: "would_lose_data",
        message: expect.stringContaining("3 times, and the queue drops it after 4"),
      },
    ]);
    expect(await source.next(AbortSignal.timeout(1000))).toBeUndefined();

    source.setPaused(true);
    source.setPaused(false);
    expect(textsOf(await take(source, 2))).toEqual(texts(2));
    expect(source.seen.waiting).toBe(false);
  });

  test("a memory alarm holds up the sink in plain sight, not the source, and causes no duplicate", async () => {
    const [from, to] = [await filledQueue("quorum", 600), await filledQueue("quorum", 0)];
    const [source, sink] = [await port("from", from), await port("to", to, { timeout: "1s" })];
    const stopped = await port("to", await filledQueue("classic", 0));
    await broker().raiseMemoryAlarm();
    onTestFinished(() => broker().clearMemoryAlarm());

    const writing = write(sink, numbered(600));
    await eventually(() => sink.seen.outages[0]?.message).toMatch(/blocked by an alarm \(low on memory\)$/);
    expect(await take(source, 600)).toHaveLength(600);
    // This one outlasts the first sink's time-out, and shows that shutting down does not wait for the alarm.
    const signal = AbortSignal.timeout(1500);
    await expect(write(stopped, numbered(1), { signal })).rejects.toMatchObject({ code: "unavailable" });
    await stopped.close();
    await expect(port("to", to)).rejects.toMatchObject({
      code: "unavailable",
      message: expect.stringContaining("blocked by an alarm"),
    });
    expect(sink.seen.waiting).toBe(true);

    await broker().clearMemoryAlarm();
    expect(await writing).toEqual(Array(600).fill("confirmed"));
    expect(sink.seen.waiting).toBe(false);
    expect(await client().drainTexts(to)).toEqual(texts(600));
  });

  test("nothing is lost on the way from queue to queue when the broker is killed, and restarted", async () => {
    const count = 6000;
    const moves = [];
    for (const type of ["classic", "quorum"]) {
      const [from, to] = [await filledQueue(type, count), await filledQueue(type, 0)];
      moves.push({ to, source: await port("from", from), sink: await port("to", to), confirmed: new Set() });
    }

    /** The route's loop, until `goal` distinct messages are confirmed. */
    async function move({ source, sink, confirmed }, goal) {
      while (confirmed.size < goal) {
        const batch = await source.next(NEVER);
        const answers = await write(sink, batch.messages).catch(() => undefined);
        if (answers === undefined) await batch.begin().abort();
        else {
          for (const text of textsOf(batch.messages)) confirmed.add(text);
          await commitAll(batch);
        }
      }
    }

    await setTimeout(QUORUM_QUEUE_SETTLES_MS);
    const moving = Promise.all(moves.map((each) => move(each, count / 2)));
    await eventually(() => moves.every(({ confirmed }) => confirmed.size > 0)).toBe(true);
    await broker().kill();
    await broker().start();
    await moving;
    await Promise.all([broker().restart(), ...moves.map((each) => move(each, count))]);

    for (const { to, source } of moves) {
      expect(source.seen.outages.length).toBeGreaterThan(0);
      await eventually(() =>
        client()
          .stateOf(to)
          .then(({ messageCount }) => messageCount >= count),
      ).toBe(true);
      expect([...new Set(await client().drainTexts(to))]).toEqual(texts(count));
    }
  });
}
