import { expect, test } from "vitest";
import { WeirError } from "../../src/errors/weir-error.js";
import { ReplayRunning } from "../../src/repair/refusals.js";
import { replay } from "../../src/repair/replay.js";
import { summarize } from "../../src/repair/summary.js";
import { describeKafka, uniqueName } from "../services/shared-kafka.js";
import { onSharedKafka } from "../shared-brokers.js";
import { killAndRunAgain } from "./killed.js";
import { COERCING, fakeSink, headersOf, plain, quoted, stage } from "./stage.js";

describeKafka("dead letters on Kafka", () => {
  let brokers;
  let client;
  onSharedKafka((broker) => ({ brokers, client } = broker));

  async function topics({ format = "envelope", config = {} } = {}) {
    const [from, to, dlq] = ["raw", "valid", "dlq"].map(uniqueName);
    await client.createTopic(from, { partitions: 3 });
    await client.createTopic(to, { partitions: 3, config });
    await client.createTopic(dlq, { partitions: 2 });
    const route = { from: `kafka:${from}`, to: `kafka:${to}`, dlq: { address: `kafka:${dlq}`, format } };
    return { from, to, dlq, ...stage({ kafka: { brokers }, namespace: uniqueName("repair"), route }) };
  }

  test.each(["envelope", "headers"])(
    "in the %s form go back as the route would send them",
    async (format) => {
      const { from, to, dlq, run, add, queue } = await topics({ format });
      const timestamp = Date.now() - 60_000;
      // One key in three partitions, which no hash would give.
      const records = quoted(3).map((value, partition) => ({
        key: "k",
        value,
        partition,
        timestamp,
        headers: [
          ["a", "1"],
          ["a", null],
          ["weir-contract-version", "1.0.0"],
        ],
      }));
      await client.produce(from, [...records, { value: '{"n":-1}', partition: 0 }]);
      await run();
      await client.produce(dlq, [{ value: "foreign" }, { key: "k", value: null }]);
      const ends = await client.endOffsets(dlq);
      expect(await summarize(await queue())).toMatchObject({ total: 4, passed_over: { foreign: 2 } });
      add(COERCING);
      expect(await replay(await queue(), { dryRun: true })).toMatchObject({ replayed: 3 });
      expect(await client.listTopics()).not.toContain(`${dlq}.replayed`);

      expect(await replay(await queue())).toMatchObject({ replayed: 3, still_failing: 1, warnings: [] });
      expect(await replay(await queue())).toMatchObject({
        replayed: 0,
        passed_over: { replayed: 3, foreign: 2 },
      });
      const delivered = await client.consume(to);
      expect(
        delivered.map((each) => [each.partition, `${each.key}`, `${each.value}`, Number(each.timestamp)]),
      ).toEqual(plain(3).map((value, partition) => [partition, "k", value, timestamp]));
      const ledger = (await client.consume(`${dlq}.replayed`)).map(({ key }) => `${key}`);
      for (const each of delivered) {
        expect(headersOf(each)).toEqual([
          ["a", "1"],
          ["a", null],
          ["weir-contract-version", "1.1.0"],
          ["weir-replayed", expect.toBeOneOf(ledger)],
        ]);
      }
      expect(await client.topicConfig(`${dlq}.replayed`)).toMatchObject({ "cleanup.policy": "compact" });
      expect(await client.endOffsets(dlq)).toEqual(ends);
    },
  );

  test("go into a compacted topic only by force", async () => {
    const { from, to, run, add, queue } = await topics({ config: { "cleanup.policy": "compact" } });
    await client.produce(from, [{ key: "k", value: '{"n":"1"}' }, { value: '{"n":"2"}' }]);
    await run();
    add(COERCING);
    await expect(replay(await queue())).rejects.toThrow(/is compacted, .* give --force/);
    expect((await replay(await queue(), { dryRun: true })).warnings).toEqual([
      expect.stringContaining("--force"),
    ]);
    expect(await client.consume(to)).toEqual([]);
    // The topic takes no record without a key.
    expect(await replay(await queue(), { force: true })).toMatchObject({ replayed: 1, refused: 1 });
  });

  test("are sent once by two replays that start together", async () => {
    const { run, add, queue } = await topics();
    await run(quoted(20));
    add(COERCING);
    const sink = fakeSink();
    const both = await Promise.allSettled([1, 2].map(async () => replay(await queue(sink), { rate: 40 })));
    expect(both.filter(({ reason }) => reason && !(reason instanceof ReplayRunning))).toEqual([]);
    expect(sink.texts()).toEqual(plain(20));
  });

  test("stay when the sink is down for longer than the replay waits", async () => {
    const { run, add, queue } = await topics();
    await run(quoted(1));
    add(COERCING);
    const down = fakeSink(() => Promise.reject(new WeirError("unavailable", "down")));
    // Longer than the time between two of the replay's signs of life, which must not count as progress.
    await expect(replay(await queue(down), { patienceMs: 500, leaseMs: 500 })).rejects.toThrow(
      "gave up after 0.5s: down",
    );
    expect((await summarize(await queue())).total).toBe(1);
  });

  test("are not lost by a replay that is killed", async () => {
    const staged = await topics();
    await killAndRunAgain(staged, async () =>
      (await client.consume(staged.to)).map(({ value }) => `${value}`),
    );
  });
});
