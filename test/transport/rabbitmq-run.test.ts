import { expect, test } from "vitest";
import { describeRabbitmq } from "../services/rabbitmq/shared.js";
import { describeKafka, sharedKafka, sharedKafkaClient } from "../services/shared-kafka.js";
import { onSharedRabbitmq } from "../shared-brokers.js";
import { CONTRACTS, folderWith, runWeir, startWeir } from "../weir.js";
import { startApplication } from "./http-application.js";
import { order } from "./orders.js";
import { uniqueName } from "./rabbitmq-client.js";
import { eventually } from "./stand-in-route.js";

describeRabbitmq("weir run on RabbitMQ", () => {
  let url;
  let client;
  onSharedRabbitmq((broker) => ({ url, client } = broker));

  const configured = (route, more = {}) => ({
    cwd: folderWith({
      "weir.yaml": {
        contracts: CONTRACTS,
        rabbitmq: { url },
        routes: [{ name: "orders", contract: "orders@^1", ...route }],
        ...more,
      },
    }),
  });

  async function drained(route, more = {}) {
    const { status, stderr } = await runWeir(["run", "--until-idle"], configured(route, more));
    expect(status, stderr).toBe(0);
  }

  async function threeQueues() {
    const [from, to, dlq] = await Promise.all(
      ["quorum", "quorum", "classic"].map((type) => client.createQueue(type)),
    );
    return {
      from,
      to,
      dlq,
      route: { from: `rabbitmq:${from}`, to: `rabbitmq:${to}`, dlq: `rabbitmq:${dlq}` },
    };
  }

  const sent = { messageId: "m-1", expiration: "600000", headers: { attempt: 2 } };
  const countOf = async (queue) => (await client.stateOf(queue)).messageCount;

  test("valid messages pass as they came, and the rest become envelopes", async () => {
    const { from, to, dlq, route } = await threeQueues();
    const [valid, coerced, invalid] = [order(1), order(2, { currency: "eur" }), order(-1)];
    const contents = [valid, invalid, coerced, Buffer.of(255)];
    await client.put(
      from,
      contents.map((content) => ({ content, ...sent })),
    );
    await drained(route);

    expect((await client.drain(to)).map(({ content, properties }) => [`${content}`, properties])).toEqual([
      [valid, { ...sent, deliveryMode: 2 }],
      [coerced.replace("eur", "EUR"), { ...sent, deliveryMode: 2 }],
    ]);
    const letters = await client.drain(dlq);
    expect(letters[0].properties).toMatchObject({ contentType: "application/json", expiration: undefined });
    expect(letters.map(({ content }) => JSON.parse(content))).toMatchObject([
      {
        reason: "violation",
        errors: [{ rule: "amount_not_negative" }],
        source: { address: route.from },
        headers: [{ name: "attempt", value: "2" }],
        properties: { routing_key: from, message_id: "m-1", expiration: "600000" },
        original_payload: invalid,
      },
      { reason: "malformed", original_payload: "/w==", encoding: "base64" },
    ]);
    expect(await countOf(from)).toBe(0);
  });

  test("with format: headers, a dead letter keeps its body and gains its reasons", async () => {
    const { from, dlq, route } = await threeQueues();
    const invalid = order(-1);
    await client.put(from, [{ content: invalid, ...sent }]);
    await drained({ ...route, dlq: { address: route.dlq, format: "headers" } });

    const [{ content, properties }] = await client.drain(dlq);
    expect(`${content}`).toBe(invalid);
    expect(properties).toMatchObject({
      messageId: "m-1",
      expiration: undefined,
      headers: { attempt: 2, "weir-amqp-expiration": "600000", "weir-dlq-reason": "violation" },
    });
    expect(JSON.parse(properties.headers["weir-dlq-errors"])).toMatchObject([
      { rule: "amount_not_negative" },
    ]);
  });

  test("a message whose headers cannot be written again gets an envelope, whatever the format", async () => {
    const { to, dlq, route } = await threeQueues();
    const formats = { address: route.dlq, format: "headers" };
    const weir = await startWeir([], configured({ ...route, from: "listen:/orders", dlq: formats }));
    await weir.reaches("running");
    const [body, name] = [order(1), "x".repeat(256)];
    const { status } = await fetch(`${weir.url}/orders`, {
      method: "POST",
      body,
      headers: { [name]: "kept" },
    });
    expect([status, await countOf(to)]).toEqual([422, 0]);
    expect((await client.drainTexts(dlq)).map((text) => JSON.parse(text))).toMatchObject([
      { reason: "rejected_by_sink", original_payload: body, headers: [{ name, value: "kept" }] },
    ]);
  });

  test("nothing is acknowledged while the dead-letter queue is gone, and the route goes on when it is back", async () => {
    const { from, dlq, route } = await threeQueues();
    const weir = await startWeir([], configured(route));
    await weir.reaches("running");
    await client.deleteQueue(dlq);
    await client.put(from, [order(-1)]);
    expect((await weir.reaches("halted")).cause).toContain(`no queue '${dlq}'`);
    expect(await weir.metric("weir_route_state", { state: "halted" })).toBe(1);
    await client.createQueue("classic", {}, dlq);
    await weir.reaches("running");
    expect((await weir.stop()).status).toBe(0);
    expect([await countOf(from), await countOf(dlq)]).toEqual([0, 1]);
  });

  test("SIGKILL loses no message, and SIGTERM repeats none", async () => {
    const outputs = {};
    const messages = Array.from({ length: 8000 }, (_, amount) => order(amount));
    for (const signal of ["SIGKILL", "SIGTERM"]) {
      const { from, to, route } = await threeQueues();
      await client.put(from, messages);
      const weir = await startWeir([], configured({ ...route, from: { address: route.from, prefetch: 50 } }));
      await eventually(() => countOf(to)).toBeGreaterThan(0);
      await weir.stop(signal);
      expect(await countOf(to)).toBeLessThan(messages.length);
      await eventually(() => client.stateOf(from)).toMatchObject({ consumerCount: 0 });
      await drained(route);
      outputs[signal] = await client.drainTexts(to);
    }
    expect([...new Set(outputs.SIGKILL)]).toEqual(messages);
    expect(outputs.SIGTERM).toEqual(messages);
  });

  test("an operator can skip the message that an application keeps failing on", async () => {
    const { from, dlq, route } = await threeQueues();
    const [poison, next] = [order(1), order(2)];
    const app = await startApplication(({ text }) => (text === poison ? 500 : 200));
    await client.put(from, [poison, next]);
    const weir = await startWeir([], configured({ ...route, to: app.url }));
    expect((await weir.reaches("waiting")).cause).toBe(`${app.url}: HTTP 500 Internal Server Error`);
    expect(await runWeir(["route", "skip", "orders", "--port", weir.port])).toMatchObject({ status: 0 });
    await eventually(() => countOf(dlq)).toBe(1);
    await weir.reaches("running");
    await eventually(() => app.texts().at(-1)).toBe(next);
    expect(JSON.parse((await client.drainTexts(dlq))[0])).toMatchObject({ original_payload: poison });
  });

  test("a wrong password and a missing queue each end the run with one line", async () => {
    const { route } = await threeQueues();
    const failureOf = async (...config) => {
      const { status, stderr } = await runWeir(["run"], configured(...config));
      expect(stderr).not.toContain("s3cret");
      return [status, ...stderr.split("\n").filter((line) => /^[^{]/.test(line))];
    };
    expect(await failureOf(route, { rabbitmq: { url, password: "s3cret" } })).toEqual([
      2,
      expect.stringMatching(/route orders: RabbitMQ at \S+ refused the sign-in of user/),
    ]);
    expect(await failureOf({ ...route, dlq: "rabbitmq:no-such-queue" })).toEqual([
      2,
      expect.stringContaining("no queue 'no-such-queue'"),
    ]);
  });

  test("a route that publishes to what its queue is bound to is refused at load", async () => {
    const from = { address: "rabbitmq:raw", bind: [{ exchange: "shop", routing_keys: ["raw"] }] };
    const route = { from, to: "rabbitmq-exchange:shop", dlq: "rabbitmq:dlq" };
    expect(await runWeir(["run"], configured(route))).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("rabbitmq-exchange:shop leads back to this route's own source"),
    });
  });

  describeKafka("with Kafka", () => {
    test("records cross to RabbitMQ and back with their keys, headers and tombstones", async () => {
      const bootstrap = await sharedKafka();
      const kafka = await sharedKafkaClient();
      const [raw, back] = [uniqueName("raw"), uniqueName("back")];
      await Promise.all([raw, back].map((topic) => kafka.createTopic(topic)));
      const [queue, dlq] = [await client.createQueue("quorum"), await client.createQueue()];
      const headers = [
        ["binary", Buffer.of(0, 255)],
        ["city", Buffer.from("Zürich")],
        ["none", null],
      ];
      const timestamp = 1_767_607_201_000;
      const records = [
        { key: Buffer.from("7"), value: Buffer.from(order(1)), headers, timestamp },
        { key: Buffer.of(255), value: null, headers: [], timestamp },
        { key: null, value: Buffer.from(order(2)), headers: [], timestamp },
      ];
      await kafka.produce(raw, [...records, { key: "8", value: order(-1) }]);

      const shared = { dlq: `rabbitmq:${dlq}`, tombstones: "forward" };
      const more = { kafka: { brokers: [bootstrap] }, namespace: uniqueName("test") };
      await drained({ ...shared, from: `kafka:${raw}`, to: `rabbitmq:${queue}` }, more);
      await drained({ ...shared, from: `rabbitmq:${queue}`, to: `kafka:${back}` }, more);

      expect(await kafka.consume(back)).toMatchObject(records);
      const [letter] = await client.drain(dlq);
      expect(letter.properties.headers["weir-key"]).toBe("8");
      expect(JSON.parse(letter.content).source).toMatchObject({ address: `kafka:${raw}`, offset: "3" });
    });
  });
});
