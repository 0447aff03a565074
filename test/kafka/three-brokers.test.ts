import { afterEach, expect, onTestFinished, test } from "vitest";
import { kafkaTransport } from "../../src/transport/kafka/index.js";
import { startKafkaCluster } from "../services/kafka.js";
import { describeKafka } from "../services/shared-kafka.js";
import {
  deliveryOf,
  eventually,
  message,
  NEVER,
  numbered,
  take,
  wire,
  write,
} from "../transport/stand-in-route.js";
import { numbersOf, range, sorted, useKafka, valid } from "./stage.js";

const confirmed = (count) => Array(count).fill("confirmed");

describeKafka("three brokers, each behind a proxy", () => {
  const stage = useKafka(() => startKafkaCluster({ brokers: 3, proxied: true, rack: true }));
  const proxyOf = (id) => stage.cluster.brokers[id].proxy;
  const leaderOf = async (topic) => (await stage.java.leaders(topic))[0];
  afterEach(() => range(3).map((id) => proxyOf(id).restore()));

  test("a write over several partitions stores every record, though leaders moved since the last", async () => {
    const topic = await stage.topic({ partitions: 6 });
    const keyed = (first) => range(100, first).map((n) => message(`{"n":${n}}`, { key: `${n}` }));
    const sink = await stage.sink(topic);
    await write(sink, keyed(0));
    await Promise.all([0, 4].map((partition) => stage.java.moveLeader(topic, partition)));

    expect(await write(sink, keyed(100))).toEqual(confirmed(100));
    expect(sorted(await stage.numbersIn(topic))).toEqual(range(200));
  });

  test("a look follows a leader that moves, and waits for one that is cut off", async () => {
    const topic = await stage.topic({ partitions: 2, records: valid(20, 0, (n) => ({ partition: n % 2 })) });
    const place = { target: topic, connection: { brokers: stage.cluster.bootstrap } };
    const { side, endpoint, context, seen } = wire(kafkaTransport, "from", place);
    const look = await side.look(endpoint, context, {});
    onTestFinished(() => look.close());
    await look.open();
    const proxy = proxyOf(await stage.java.moveLeader(topic, 0));
    proxy.refuse();
    const taking = take(look);
    await eventually(() => seen.waiting).toBe(true);
    proxy.restore();
    expect(sorted(numbersOf(await taking))).toEqual(range(20));
  });

  /** Leaves a write stored by the broker, and its answer lost. */
  async function unanswered(signal) {
    const topic = await stage.topic();
    const sink = await stage.sink(topic);
    await write(sink, numbered(2));
    const proxy = proxyOf(await leaderOf(topic));
    proxy.dropResponses();
    const delivery = deliveryOf(numbered(2, 2), { signal });
    const writing = sink.write(delivery);
    await eventually(() => stage.java.endOffsets(topic)).toEqual(["4"]);
    expect(delivery.answers.flat()).toEqual([]);
    return { topic, sink, proxy, delivery, writing };
  }

  test("a batch whose answer was lost is sent again as it was, and stored once", async () => {
    const { topic, sink, proxy, delivery, writing } = await unanswered(NEVER);
    proxy.restore();
    await writing;
    expect(delivery.answers.flat()).toEqual(confirmed(2));
    await write(sink, numbered(2, 4));
    expect(await stage.numbersIn(topic)).toEqual(range(6));
  });

  test("after such a batch is given up, the next is not taken for its duplicate", async () => {
    const giveUp = new AbortController();
    const { topic, sink, proxy, writing } = await unanswered(giveUp.signal);
    giveUp.abort();
    await expect(writing).rejects.toMatchObject({ retryable: true });
    proxy.restore();
    await eventually(() => write(sink, numbered(2, 4))).toEqual(confirmed(2));
    expect(await stage.numbersIn(topic)).toEqual(range(6));
  });

  test("a source follows a leader that moves", async () => {
    const topic = await stage.topic({ records: valid(2) });
    const source = await stage.source(topic);
    await take(source, 2);
    await stage.java.moveLeader(topic, 0);
    await stage.java.produce(topic, valid(2, 2));
    expect(numbersOf(await take(source, 2))).toEqual([2, 3]);
  });

  test("a source whose connections fall silent says so, gives up its batch, and joins again", async () => {
    const topic = await stage.topic({ records: valid(2) });
    const source = await stage.source(topic, {
      options: { session_timeout: "2s" },
      connection: { connect_timeout: "1s" },
    });
    const batch = await source.next(NEVER);
    const work = batch.begin();
    for (const id of range(3)) proxyOf(id).blackHole();
    await eventually(() => batch.revoked.aborted).toBe(true);
    expect(source.seen.outages[0].message).toBe(
      `cannot stay in the group ${topic}: no answer from its coordinator within session_timeout`,
    );
    for (const id of range(3)) proxyOf(id).restore();
    await work.abort();
    expect(numbersOf(await take(source, 2))).toEqual([0, 1]);
    expect(source.seen.waiting).toBe(false);
  });

  /** A source in the rack of a follower. */
  async function inRack() {
    const topic = await stage.topic({ records: valid(2) });
    const leader = await leaderOf(topic);
    const follower = (leader + 1) % 3;
    const open = () => stage.source(topic, { connection: { rack: `rack-${follower}` } });
    return { topic, leader, follower, open };
  }

  test("a source fetches from the replica in its rack", async () => {
    const { topic, leader, open } = await inRack();
    const source = await open();
    await take(source, 2);
    // Only the follower can bring what comes next.
    proxyOf(leader).dropResponses();
    await stage.java.produce(topic, valid(2, 2));
    expect(numbersOf(await take(source, 2))).toEqual([2, 3]);
    proxyOf(leader).restore();
  });

  test("a source fetches from the leader if it cannot reach that replica", async () => {
    const { topic, follower, open } = await inRack();
    const source = await open();
    await take(source, 2);
    proxyOf(follower).refuse();
    await stage.java.produce(topic, valid(2, 2));
    const batch = await source.next(AbortSignal.timeout(10_000));
    proxyOf(follower).restore();
    await batch?.begin().abort();
    expect(numbersOf(batch?.messages ?? [])).toEqual([2, 3]);
  });

  test("a topic that Weir creates can be used at once, whichever broker is asked", async () => {
    const topic = `${await stage.topic()}.new`;
    const sink = await stage.sink(topic, { options: { create: { partitions: 3, replicas: 2 } } });
    expect(await write(sink, numbered(2))).toEqual(confirmed(2));
    expect((await stage.java.inSyncReplicas(topic)).map(({ length }) => length)).toEqual([2, 2, 2]);
  });
});
