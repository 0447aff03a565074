import { expect, test } from "vitest";
import { orderText } from "../orders.js";
import { describeKafka } from "../services/shared-kafka.js";
import { CONTRACTS, eventually, folderWith, runWeir, startWeir, sumOf } from "../weir.js";
import { useKafka } from "./kafka-place.js";

const COUNT = 100_000;
const PARTITIONS = 6;

/** Each gives a bad message's value, and the reason and path that its dead letter must have. */
const FAULTS = [
  (n) => [orderText({ n, amount: "19.99" }), "violation", "amount"],
  (n) => [orderText({ n, order_id: undefined }), "violation", "order_id"],
  (n) => [orderText({ n, created_at: "2026-02-30T10:00:00Z" }), "violation", "created_at"],
  (n) => [orderText({ n, currency: "GBP" }), "violation", "currency"],
  (n) => [
    orderText({
      n,
      items: [
        { sku: "A", quantity: 1, price: 1 },
        { sku: "B", quantity: 0, price: 1 },
      ],
    }),
    "violation",
    "items[1].quantity",
  ],
  (n) => [orderText({ n, amount: -1 }), "violation", "amount"],
  () => ["[]", "violation", "$"],
  (n) => [orderText({ n }).slice(0, -9), "malformed", "$"],
  () => [Buffer.from([0x7b, 0xff, 0xfe, 0x7d]), "malformed", "$"],
  () => ["", "malformed", "$"],
  () => [`${"[".repeat(300)}${"]".repeat(300)}`, "limit", "$"],
  (n) => [orderText({ n }), "unknown_version", "$", [["weir-contract-version", "9"]]],
];

/** Message `n`, as it is sent. Every 20th is bad. */
function sent(n) {
  const [value, reason, path, headers = []] =
    n % 20 === 7 ? FAULTS[Math.floor(n / 20) % FAULTS.length](n) : [` ${orderText({ n, note: "é😀" })}\n`];
  const all = [["n", `${n}`], ["twice", "a"], ["twice", null], ...headers];
  return {
    partition: n % PARTITIONS,
    key: n % 7 === 0 ? null : Buffer.from(`key-${n % 1000}`),
    value: Buffer.from(value),
    headers: all.map(([name, text]) => [name, text === null ? null : Buffer.from(text)]),
    timestamp: 1_767_607_200_000 + ((n * 7919) % 100_000),
    fault: reason && { reason, path },
  };
}

const EVERY = Array.from({ length: COUNT }, (_, n) => n);
const BAD = EVERY.filter((n) => sent(n).fault);
const GOOD_BY_PARTITION = EVERY.filter((n) => n % 20 !== 7).sort(
  (a, b) => (a % PARTITIONS) - (b % PARTITIONS),
);
const numberOf = ({ headers }) => Number(headers[0][1]);
const flat = ({ partition, key, value, headers, timestamp }) =>
  JSON.stringify([
    partition,
    timestamp,
    key?.toString("hex"),
    value.toString("hex"),
    headers.map(([name, bytes]) => [name, bytes?.toString("hex")]),
  ]);

describeKafka("100,000 orders through Kafka, written and read by Kafka's own client", () => {
  const kafka = useKafka();

  async function setUp() {
    const topics = await kafka.topics(PARTITIONS);
    await kafka.client.produce(topics.raw, EVERY.map(sent));
    const config = {
      contracts: CONTRACTS,
      kafka: { brokers: kafka.brokers },
      routes: [{ ...topics.route, contract: "orders@^1" }],
    };
    return { ...topics, cwd: folderWith({ "weir.yaml": config }) };
  }

  /** Checks every record that arrived, and gives their numbers. */
  async function arrivals({ valid, dlq, raw, group }) {
    const records = await kafka.client.consume(valid);
    expect(records.filter((record) => flat(record) !== flat(sent(numberOf(record)))).slice(0, 3)).toEqual([]);

    const letters = (await kafka.client.consume(dlq)).map(({ value }) => JSON.parse(value));
    for (const { headers, reason, errors, original_payload, encoding, source } of letters) {
      const n = Number(headers[0].value);
      const { value, fault, partition } = sent(n);
      expect([n, reason, errors[0].path, source.partition, source.offset]).toEqual([
        n,
        fault.reason,
        fault.path,
        partition,
        `${Math.floor(n / PARTITIONS)}`,
      ]);
      expect(Buffer.from(original_payload, encoding).equals(value)).toBe(true);
    }
    expect(Object.values((await kafka.client.committedOffsets(group))[raw])).toEqual(
      await kafka.client.endOffsets(raw),
    );
    return {
      good: records.map(numberOf),
      letters,
      bad: letters.map(({ headers }) => Number(headers[0].value)).sort((a, b) => a - b),
    };
  }

  test("each is in exactly one topic, the valid untouched and in order, and the counters agree", async () => {
    const place = await setUp();
    const weir = await startWeir([], place);
    await eventually(async () => expect(await weir.metric("weir_messages_total")).toBe(COUNT), 150_000);
    const metrics = await weir.metrics();
    expect((await weir.stop()).status).toBe(0);

    const { good, bad, letters } = await arrivals(place);
    expect(good.join()).toBe(GOOD_BY_PARTITION.join());
    expect(bad).toEqual(BAD);
    expect(sumOf(metrics, "weir_messages_total", { outcome: "valid", version: "1.2.0" })).toBe(95_000);
    expect(sumOf(metrics, "weir_messages_total", { outcome: "invalid" })).toBe(5000);
    for (const reason of ["violation", "malformed", "limit", "unknown_version"]) {
      expect(sumOf(metrics, "weir_dead_letters_total", { reason })).toBe(
        letters.filter((each) => each.reason === reason).length,
      );
    }
    expect(sumOf(metrics, "weir_violations_total")).toBe(letters.flatMap(({ errors }) => errors).length);
    expect([
      sumOf(metrics, "weir_message_age_seconds_count"),
      sumOf(metrics, "weir_source_lag_messages"),
    ]).toEqual([COUNT, 0]);
  });

  test("a SIGKILL in the middle loses nothing", async () => {
    const place = await setUp();
    const weir = await startWeir([], place);
    while ((await weir.metric("weir_messages_total")) < COUNT / 4);
    await weir.stop("SIGKILL");
    const written = (await kafka.client.endOffsets(place.valid)).reduce(
      (sum, offset) => sum + Number(offset),
      0,
    );
    expect(written).toBeLessThan(95_000);

    expect((await runWeir(["run", "--until-idle"], place)).status).toBe(0);
    const { good, bad, letters } = await arrivals(place);
    expect([...new Set(good)].join()).toBe(GOOD_BY_PARTITION.join());
    expect([...new Set(bad)]).toEqual(BAD);
    // A dead letter that was written twice can be told by its id.
    expect(new Set(letters.map(({ id }) => id)).size).toBe(BAD.length);
  });
});
