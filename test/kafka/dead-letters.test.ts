import { expect, test } from "vitest";
import { describeKafka } from "../services/shared-kafka.js";
import { eventually } from "../transport/stand-in-route.js";
import { startWeir } from "../weir.js";
import { BAD, useKafka, valid } from "./stage.js";

const limited = (bytes) => ({ config: { "max.message.bytes": bytes } });
/** An envelope writes each quote as two characters. */
const badOf = (quotes) => ({ key: "k", value: `not JSON ${'"'.repeat(quotes)}` });
const headersOf = ({ headers }) => Object.fromEntries(headers.map(([name, value]) => [name, String(value)]));
const formatOf = (record) => headersOf(record)["weir-dlq-format"];

describeKafka("dead letters in a Kafka topic", () => {
  const stage = useKafka();

  async function lettersOf(topics, format, count) {
    const route = await stage.route(topics);
    route.entry.dlq = { address: route.entry.dlq, format };
    const weir = await startWeir([], stage.project([route]));
    await eventually(() => weir.metric("weir_dead_letters_total")).toBe(count);
    return { route, weir, letters: await stage.java.consume(route.dlq) };
  }

  const original = { key: "7", value: BAD, headers: [["h", Buffer.of(0xff)]], partition: 5, timestamp: 1000 };
  const sixPartitions = { from: { partitions: 6, records: [original] }, dlq: { partitions: 2 } };
  const sourceIn = ({ from }) => ({
    address: `kafka:${from}`,
    partition: 5,
    offset: "0",
    timestamp: "1970-01-01T00:00:01.000Z",
  });
  const ERRORS = [{ path: "n", code: "type", expected: "integer", actual: "string" }];

  test("are envelopes with the source's key and the time of now, in a topic of fewer partitions", async () => {
    const startedAt = Date.now();
    const { route, letters } = await lettersOf(sixPartitions, "envelope", 1);
    expect(letters).toMatchObject([{ key: Buffer.from("7") }]);
    expect(letters[0].timestamp).toBeGreaterThan(startedAt);
    expect(JSON.parse(letters[0].value)).toMatchObject({
      contract: { name: "numbers", version: "1.0.0" },
      reason: "violation",
      errors: ERRORS,
      source: sourceIn(route),
      headers: [{ name: "h", value: "/w==", encoding: "base64" }],
      original_payload: BAD,
    });
  });

  test("are the message as it was, with the reasons in headers, in format: headers", async () => {
    const { route, letters } = await lettersOf(sixPartitions, "headers", 1);
    expect(letters).toMatchObject([{ key: Buffer.from("7"), value: Buffer.from(BAD) }]);
    expect(letters[0].headers[0]).toEqual(original.headers[0]);
    const headers = headersOf(letters[0]);
    expect(headers).toMatchObject({ "weir-dlq-format": "headers/1", "weir-dlq-reason": "violation" });
    expect(JSON.parse(headers["weir-dlq-source"])).toEqual(sourceIn(route));
    expect(JSON.parse(headers["weir-dlq-errors"])).toMatchObject(ERRORS);
  });

  test.each([
    ["envelope", ["envelope/1", "headers/1", "envelope/1"]],
    ["headers", ["headers/1", "headers/1", "envelope/1"]],
  ])("fall back from %s as they grow, at last to a pointer at the source", async (format, formats) => {
    const records = [badOf(100), badOf(7000), badOf(9900)];
    const topics = { from: { records }, dlq: limited(10_000) };
    const { route, weir, letters } = await lettersOf(topics, format, 3);

    expect(letters.map(formatOf)).toEqual(formats);
    expect(String(letters[1].value)).toBe(records[1].value);
    expect(JSON.parse(letters[2].value)).toMatchObject({
      truncated: true,
      original_payload: null,
      source: { address: `kafka:${route.from}`, partition: 0, offset: "2" },
    });
    expect(await weir.metric("weir_dead_letters_truncated_total")).toBe(1);
  });

  test("halt the route, with nothing committed past them, while the topic takes none", async () => {
    const route = await stage.route({ from: { records: [...valid(1), { value: BAD }] }, dlq: limited(200) });
    const weir = await startWeir([], stage.project([route]));
    expect((await weir.reaches("halted")).cause).toBe(
      `kafka:${route.dlq} refused a dead letter in every form: it is larger than the topic takes (MESSAGE_TOO_LARGE)`,
    );
    expect(await stage.committed(route.group, route.from)).toBeUndefined();

    await stage.java.setTopicConfig(route.dlq, limited("100000").config);
    await eventually(() => stage.committed(route.group, route.from)).toEqual({ 0: "2" });
    expect(await stage.java.consume(route.dlq)).toHaveLength(1);
    expect(await stage.numbersIn(route.to)).toEqual([0]);
  });
});
