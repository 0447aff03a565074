import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { useKafka } from "../end-to-end/kafka-place.js";
import { startFakeRegistry } from "../services/registry/fake-registry.js";
import { describeKafka } from "../services/shared-kafka.js";
import { eventually, folderWith, runWeir, startWeir } from "../weir.js";
import { confluent, describeConfluent, SCHEMAS, schemaText } from "./confluent.js";
import { avro, framed, record } from "./frames.js";

const OUTAGE_SECONDS = Number(process.env.WEIR_TEST_OUTAGE_SECONDS ?? 3);
const FORMATS = { avro: "order.avsc", protobuf: "shop/order.proto#Order", json: "order.json" };
const BIG = "9007199254740993";
const ORDERS = [
  ["k1", { id: BIG, amount: "19", email: "a@example.com", address: { city: "Oslo", street: "Storgata 1" } }],
  ["k2", { id: "2", amount: "0" }],
  ["k3", { id: BIG, amount: "-5", email: "b@example.com" }],
  ["k4", { id: "4", amount: "-1" }],
  ["wrong", { id: "5", amount: "1" }],
];

const byFormat = (make) => Object.fromEntries(Object.keys(FORMATS).map((format) => [format, make(format)]));
const asWritten = ({ key, value, headers, timestamp }) => ({ key, value, headers, timestamp });

describeKafka("a registry's traffic on real Kafka", () => {
  const kafka = useKafka();

  async function fakeRegistry() {
    const registry = await startFakeRegistry({ protoText: schemaText });
    onTestFinished(registry.stop);
    return registry;
  }

  describeConfluent("from Confluent's Python serializers", () => {
    test("gets the right verdicts in all three formats, passes unchanged, and is read by its deserializers", async () => {
      const registry = await fakeRegistry();
      const places = {};
      for (const format of Object.keys(FORMATS)) places[format] = await kafka.topics(1);
      const addresses = { registry: registry.url, brokers: kafka.brokers };
      await confluent("produce", {
        ...addresses,
        topics: byFormat((format) => places[format].raw),
        orders: ORDERS,
      });

      const cwd = folderWith({
        "contracts/keys.yaml": { schema: { type: "string", pattern: "^k" } },
        "weir.yaml": {
          kafka: { brokers: kafka.brokers },
          schema_registry: { url: registry.url },
          routes: Object.keys(FORMATS).map((format) => ({
            ...places[format].route,
            contract: format,
            key_contract: "keys",
          })),
        },
      });
      for (const [format, file] of Object.entries(FORMATS)) {
        const rules = [{ name: "paid", cel: "message.amount >= 0" }];
        cwd.write(`contracts/${format}.yaml`, { schema: join(SCHEMAS, file), rules });
      }
      const { status, stderr } = await runWeir(["run", "--until-idle"], { cwd });
      expect(status, stderr).toBe(0);

      for (const { raw, valid, dlq } of Object.values(places)) {
        const [written, passed, rejected] = await Promise.all(
          [raw, valid, dlq].map((topic) => kafka.client.consume(topic)),
        );
        expect(written.slice(0, 2).map(({ headers }) => headers[0]?.[0])).toEqual([
          undefined,
          "__value_schema_id",
        ]);
        expect(passed.map(asWritten)).toEqual(written.slice(0, 2).map(asWritten));
        const letters = rejected.map(({ value }) => JSON.parse(value));
        expect(letters.map(({ errors }) => errors.map(({ rule, path }) => rule ?? path))).toEqual([
          ["paid"],
          ["paid"],
          ["$key"],
        ]);
        expect(
          letters.map(({ original_payload, encoding }) => Buffer.from(original_payload, encoding)),
        ).toEqual(written.slice(2).map(({ value }) => value));
        expect(letters[0].view).toMatchObject({ amount: -5, email: "REDACTED" });
        expect(rejected[0].value.toString()).toContain(`"id":${BIG}`);
      }
      const read = await confluent("consume", {
        ...addresses,
        topics: byFormat((format) => places[format].valid),
      });
      expect(read).toEqual(
        byFormat(() => [
          ["k1", BIG, 19],
          ["k2", "2", 0],
        ]),
      );
    });
  });

  test(
    `loses and dead-letters nothing while the registry is down for ${OUTAGE_SECONDS} s, and follows its subject`,
    async () => {
      const registry = await fakeRegistry();
      const { raw, valid, dlq, route } = await kafka.topics(2);
      const schema = record("Count", { n: "int" });
      const [known, unseen] = ["counts", "other"].map((subject) => registry.register(subject, { schema }).id);
      const sent = [];
      async function send(id) {
        const records = [0, 1, 0, 1].map((partition, at) => ({
          partition,
          value: framed(id, avro(schema, { n: sent.length + at })),
        }));
        sent.push(...records);
        await kafka.client.produce(raw, records);
      }
      const config = {
        kafka: { brokers: kafka.brokers },
        schema_registry: { url: registry.url, refresh: "500ms" },
        stuck_after: "2s",
        routes: [{ ...route, from: `kafka:${raw}`, contract: "subject:counts" }],
      };
      const weir = await startWeir([], { cwd: folderWith({ "weir.yaml": config }) });
      const allPassed = () =>
        eventually(async () =>
          expect(await weir.metric("weir_messages_total", { outcome: "valid" })).toBe(sent.length),
        );
      await send(known);
      await allPassed();

      await registry.stop();
      await send(known);
      await allPassed();
      await send(unseen);
      expect((await weir.reaches("waiting")).cause).toContain(
        `cannot reach the Schema Registry at ${registry.url}`,
      );
      for (const end = Date.now() + OUTAGE_SECONDS * 1000; Date.now() < end; await setTimeout(250)) {
        await send(known);
        expect((await weir.route()).state).toBe("waiting");
        expect((await fetch(`${weir.url}/healthz`)).status).toBe(200);
      }
      expect(await weir.metric("weir_delivery_errors_total", { role: "registry" })).toBeGreaterThan(1);

      await registry.start();
      await allPassed();
      await weir.reaches("running");
      const passed = await kafka.client.consume(valid);
      const inOrder = sent.toSorted((a, b) => a.partition - b.partition);
      expect(passed.map(({ partition, value }) => ({ partition, value }))).toEqual(inOrder);
      expect(await kafka.client.consume(dlq)).toEqual([]);

      registry.register("counts", { schema: record("Count", { n: "long" }) });
      await eventually(async () =>
        expect(await weir.metric("weir_contract_info", { version: "2.0.0" })).toBe(1),
      );
      expect((await weir.stop()).status).toBe(0);
    },
    180_000 + OUTAGE_SECONDS * 1000,
  );
});
