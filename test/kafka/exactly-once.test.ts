import { expect, onTestFinished, test } from "vitest";
import { Cluster } from "../../src/transport/kafka/cluster.js";
import { Coordinator } from "../../src/transport/kafka/coordinator.js";
import { connectionOptions } from "../../src/transport/kafka/options.js";
import { Transactions } from "../../src/transport/kafka/producer/transaction.js";
import { describeKafka } from "../services/shared-kafka.js";
import { deliveryOf, eventually, NEVER, take, VALID } from "../transport/stand-in-route.js";
import { runWeir } from "../weir.js";
import { BAD, numbersOf, range, sorted, useKafka, valid } from "./stage.js";

const UNCOMMITTED = { isolation: "read_uncommitted" };

describeKafka("exactly-once", () => {
  const stage = useKafka();

  /** A route at the ports. `begin` writes a batch's first message to `dlq`, and the rest to `to`. */
  async function byHand(records) {
    const route = await stage.route({ from: { records } });
    const exactlyOnce = true;
    const to = await stage.sink(route.to, { exactlyOnce });
    const dlq = await stage.sink(route.dlq, { exactlyOnce, role: "dlq" });
    const source = await stage.source(route.from, { exactlyOnce, group: route.group });
    async function begin() {
      const batch = await source.next(NEVER);
      const work = batch.begin();
      const write = (sink, messages) =>
        sink.write({ ...deliveryOf(messages, batch), transaction: work.transaction });
      await write(to, batch.messages.slice(1));
      await write(dlq, batch.messages.slice(0, 1));
      return { batch, work, write, commit: () => work.commit(batch.messages.map(() => VALID)) };
    }
    const visible = async () => ({
      to: await stage.numbersIn(route.to),
      dlq: await stage.numbersIn(route.dlq),
      offsets: await stage.committed(route.group, route.from),
    });
    const fence = () =>
      stage.java.produce(route.to, [], {
        transaction: "abort",
        config: { "transactional.id": `${route.group}/${route.from}/0` },
      });
    return { route, source, to, begin, visible, fence };
  }
  const NOTHING = { to: [], dlq: [], offsets: undefined };
  const ALL = { to: [1, 2], dlq: [0], offsets: { 0: "3" } };

  test("shows output, dead letters and offsets together, and none of them before", async () => {
    const { route, begin, visible } = await byHand(valid(3));
    const { commit } = await begin();
    expect(await stage.numbersIn(route.to, UNCOMMITTED)).toEqual([1, 2]);
    expect(await visible()).toEqual(NOTHING);
    expect(await commit()).toBe(true);
    await eventually(visible).toEqual(ALL);
  });

  test("hides an aborted batch, and delivers it again under a new producer", async () => {
    const { route, begin, visible } = await byHand(valid(3));
    await (await begin()).work.abort();
    expect(await (await begin()).commit()).toBe(true);
    await eventually(visible).toEqual(ALL);
    expect(await stage.numbersIn(route.to, UNCOMMITTED)).toEqual([1, 2, 1, 2]);
  });

  test("cannot commit once its partition's id is taken, and starts over", async () => {
    const { begin, visible, fence } = await byHand(valid(3));
    const fenced = await begin();
    await fence();
    expect(await fenced.commit()).toBe(false);
    expect(fenced.batch.revoked.aborted).toBe(true);
    expect(await visible()).toEqual(NOTHING);

    expect(await (await begin()).commit()).toBe(true);
    await eventually(visible).toEqual(ALL);
  });

  test("cannot write or abort once fenced, and reads its batch again under a new producer", async () => {
    const { source, to, begin, visible, fence } = await byHand(valid(3));
    const fenced = await begin();
    await fence();
    await expect(fenced.write(to, fenced.batch.messages)).rejects.toThrow("INVALID_PRODUCER_EPOCH");
    expect(fenced.batch.revoked.aborted).toBe(true);
    await fenced.work.abort();

    expect(await (await begin()).commit()).toBe(true);
    await eventually(visible).toEqual(ALL);
    expect(source.seen.waiting).toBe(false);
  });

  test("once fenced, goes on from the offset that the other producer committed", async () => {
    const { route, source, begin } = await byHand(valid(3));
    const fenced = await begin();
    const cluster = new Cluster(connectionOptions.parse({ brokers: stage.cluster.bootstrap }), ".");
    onTestFinished(() => cluster.close());
    const other = await Transactions.take(cluster, `${route.group}/${route.from}/0`, () => {});
    const next = { topic: route.from, partition: 0, offset: 2n };
    await other.commit(new Coordinator(cluster, "group", route.group), route.group, next);

    expect(await fenced.commit()).toBe(false);
    expect(numbersOf(await take(source, 1))).toEqual([2]);
  });

  test("runs transactions back to back, waiting out CONCURRENT_TRANSACTIONS without a failure", async () => {
    const { route, source, begin } = await byHand(valid(20_000));
    for (let count = 0; count < 20_000; ) {
      const { batch, commit } = await begin();
      expect(await commit()).toBe(true);
      count += batch.messages.length;
    }
    expect(source.seen.outages).toEqual([]);
    await eventually(() => stage.committed(route.group, route.from)).toEqual({ 0: "20000" });
  });

  test("runs as a route, where a refused message is dead-lettered within the same transaction", async () => {
    const records = valid(6000, 0, (n) => ({ key: `${n}`, partition: n % 3 }));
    const tooLarge = { value: JSON.stringify({ n: -1, pad: "x".repeat(60_000) }), partition: 0 };
    const route = await stage.route(
      {
        from: { partitions: 3, records: records.toSpliced(100, 0, { value: BAD, partition: 0 }, tooLarge) },
        to: { partitions: 2, config: { "max.message.bytes": 50_000 } },
      },
      { delivery: "exactly-once" },
    );
    expect((await runWeir(["run", "--until-idle"], stage.project([route]))).status).toBe(0);

    await eventually(async () => sorted(numbersOf(await stage.java.consume(route.to)))).toEqual(range(6000));
    const reasons = async () => (await stage.lettersIn(route.dlq)).map(({ reason }) => reason);
    await eventually(reasons).toEqual(["violation", "rejected_by_sink"]);
    await eventually(() => stage.committed(route.group, route.from)).toEqual({
      0: "2002",
      1: "2000",
      2: "2000",
    });
  });
});
