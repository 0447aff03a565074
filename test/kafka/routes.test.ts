import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { COMPRESSIONS } from "../../src/transport/kafka/compression/index.js";
import { freePorts } from "../services/free-port.js";
import { describeKcat, kcat } from "../services/kcat.js";
import { uniqueName } from "../services/shared-kafka.js";
import { eventually } from "../transport/stand-in-route.js";
import { runWeir, startWeir } from "../weir.js";
import { BAD, complaintsOf, range, sorted, useKafka, valid } from "./stage.js";

describeKcat("a Kafka route", () => {
  const stage = useKafka();
  const untilIdle = (project, ...flags) => runWeir(["run", "--until-idle", ...flags], project);
  const linesOf = (records) => records.map(({ value }) => `${value}\n`).join("");

  test("passes odd headers, keys, timestamp 0 and tombstones as they came, and rejects an empty value", async () => {
    const headers = [
      ["twice", "a"],
      ["10", null],
      ["__proto__", Buffer.of(0xff, 0)],
      ["2", ""],
      ["constructor", "c"],
      ["twice", "b"],
    ];
    const good = [
      { key: Buffer.alloc(4), value: '{ "n": 0 }', headers, timestamp: 0 },
      { key: "gone", value: null, timestamp: 1 },
      { key: "", value: '{"n":1}' },
    ];
    const route = await stage.route({ from: { records: [...good, { key: "empty", value: "" }] } });
    const weir = await startWeir([], stage.project([route]));
    await eventually(() => weir.metric("weir_messages_total")).toBe(4);

    expect(await stage.java.consume(route.to)).toEqual((await stage.java.consume(route.from)).slice(0, 3));
    expect(await stage.lettersIn(route.dlq)).toMatchObject([{ reason: "malformed", original_payload: "" }]);
    expect(await weir.metric("weir_messages_total", { outcome: "tombstone" })).toBe(1);
  });

  test("reads and writes every codec, as Java and librdkafka do", async () => {
    const broker = ["-b", stage.cluster.bootstrap];
    const routes = await Promise.all(
      COMPRESSIONS.map(async (compression) => {
        // Only a batch that is compressed can fit.
        const route = await stage.route({ to: { config: { "max.message.bytes": 20_000 } } });
        const pad = compression === "none" ? "" : "x".repeat(50_000);
        const records = range(4).map((n) => ({ value: JSON.stringify({ n, pad }) }));
        await stage.java.produce(route.from, records.slice(0, 2), { compression });
        await kcat(["-P", ...broker, "-t", route.from, "-z", compression], linesOf(records.slice(2)));
        route.entry.to = { address: route.entry.to, compression };
        return { ...route, lines: linesOf(records) };
      }),
    );
    expect(complaintsOf(await untilIdle(stage.project(routes)))).toEqual([]);
    for (const { to, lines } of routes) {
      expect(linesOf(await stage.java.consume(to))).toBe(lines);
      expect(await kcat(["-C", ...broker, "-t", to, "-c", "4", "-e"])).toBe(lines);
    }
  });

  test("has a group of its own, so two routes on one topic each get every message", async () => {
    const first = await stage.route({
      from: { partitions: 2, records: valid(10, 0, (n) => ({ partition: n % 2 })) },
    });
    const second = await stage.route({}, { from: first.entry.from });
    expect(complaintsOf(await untilIdle(stage.project([first, second], { namespace: "shop" })))).toEqual([]);
    for (const { name, to } of [first, second]) {
      expect(sorted(await stage.numbersIn(to))).toEqual(range(10));
      expect(await stage.committed(`shop.${name}`, first.from)).toEqual({ 0: "5", 1: "5" });
    }
  });

  test("reads several topics or a pattern, and notices new topics and partitions", async () => {
    const prefix = uniqueName("events");
    const create = (suffix, records) => stage.topic({ name: `${prefix}.${suffix}`, records });
    const [a, b] = await Promise.all([
      create("a", valid(1, 0)),
      create("b", valid(1, 1)),
      create("not.this", valid(1, 9)),
    ]);
    const listed = await stage.route({}, { from: `kafka:${a}, ${b}` });
    const matched = await stage.route({}, { from: `kafka:/${prefix}\\.\\w+/`, start: "latest" });
    const weir = await startWeir([], stage.project([listed, matched]));
    await weir.reaches("running", matched.name);
    // As in a roll-out, where the group's leader does not read the topic that grows.
    const group = uniqueName("rolling");
    await stage.source(a, { group });
    await stage.source(`${a},${b}`, { group });

    await create("c", valid(1, 2));
    await stage.java.addPartitions(b, 2);
    await stage.java.produce(
      b,
      valid(1, 3, () => ({ partition: 1 })),
    );
    await eventually(() => weir.metric("weir_messages_total")).toBe(5);
    expect(sorted(await stage.numbersIn(listed.to))).toEqual([0, 1, 3]);
    expect(sorted(await stage.numbersIn(matched.to))).toEqual([2, 3]);
    await eventually(() => stage.java.groupMembers(group)).toContainEqual(
      expect.objectContaining({ assignment: expect.arrayContaining([{ topic: b, partition: 1 }]) }),
    );
  });

  test("takes over from another route on a busy topic, with no gap and no repeat", async () => {
    const old = await stage.route({ from: { partitions: 2 } });
    const entry = { ...old.entry, name: uniqueName("next"), start: `group:${old.group}` };
    let [sent, busy] = [0, true];
    const sending = (async () => {
      for (; busy; sent += 100)
        await stage.java.produce(
          old.from,
          valid(100, sent, (n) => ({ key: `${n}` })),
        );
    })();
    const before = await startWeir([], stage.project([old]));
    await eventually(() => before.metric("weir_messages_total")).toBeGreaterThan(0);
    const after = await startWeir([], stage.project([{ entry }]));
    expect((await after.reaches("waiting")).cause).toContain(`waiting for the group ${old.group} to stop`);
    expect((await before.stop()).status).toBe(0);
    await eventually(() => after.metric("weir_messages_total")).toBeGreaterThan(0);
    busy = false;
    await sending;

    await eventually(async () => new Set(await stage.numbersIn(old.to)).size).toBe(sent);
    expect(sorted(await stage.numbersIn(old.to))).toEqual(range(sent));
  });

  test.each(["from", "to", "dlq"])(
    "does not start, and creates nothing, if its %s topic is misspelt",
    async (role) => {
      const route = await stage.route();
      const misspelt = `${route[role]}x`;
      route.entry[role] = `kafka:${misspelt}`;
      const result = await untilIdle(stage.project([route]));
      expect(complaintsOf(result)).toEqual([
        `route ${route.name}: the Kafka topic ${misspelt} does not exist. Did you mean "${route[role]}"? Create it, or set create_topics.`,
      ]);
      expect(result.status).toBe(2);
      expect(await stage.java.listTopics()).not.toContain(misspelt);
    },
  );

  test("creates its topics when asked to, by a flag or for one address", async () => {
    const name = uniqueName("new");
    const addresses = ["from", "to", "dlq"].flatMap((role) => [`--${role}`, `kafka:${name}.${role}`]);
    const flags = [
      "--contract",
      "numbers",
      "--brokers",
      stage.cluster.bootstrap,
      "--create-topics",
      ...addresses,
    ];
    const route = await stage.route({}, { to: { address: `kafka:${name}.wide`, create: { partitions: 3 } } });
    const project = stage.project([route]);
    expect(complaintsOf(await untilIdle(project))).toEqual([]);
    expect(await stage.java.endOffsets(`${name}.wide`)).toHaveLength(3);

    expect(complaintsOf(await untilIdle(project, ...flags))).toEqual([]);
    const created = (await stage.java.listTopics()).filter((topic) => topic.startsWith(name));
    expect(created).toEqual(["dlq", "from", "to", "wide"].map((suffix) => `${name}.${suffix}`));
  });

  test("is refused at load if it would read its own output", async () => {
    const entry = {
      name: "loop",
      contract: "numbers",
      from: "kafka:/a\\..*/",
      to: "kafka:b",
      dlq: "kafka:a.dlq",
    };
    const result = await untilIdle(stage.project([{ entry }]));
    expect(result.stderr).toMatch(/^weir.yaml:\d+:\d+ .*kafka:a\.dlq/);
    expect(result.status).toBe(2);
  });

  test("halts in plain sight when it cannot go on, and starts over when resumed", async () => {
    const route = await stage.route();
    const weir = await startWeir([], stage.project([route]));
    await weir.reaches("running");
    await stage.java.deleteTopic(route.from);
    expect((await weir.reaches("halted")).cause).toBe(`the Kafka topic ${route.from} does not exist`);
    expect(await weir.metric("weir_route_state", { state: "halted" })).toBe(1);

    await stage.topic({ name: route.from, records: valid(2) });
    await runWeir(["route", "resume", route.name, "--port", weir.port]);
    await eventually(() => stage.numbersIn(route.to)).toEqual([0, 1]);
  });

  test("halts a partition at a bad message with on_violation: halt, until that is skipped", async () => {
    const records = [...valid(2), { value: BAD }, ...valid(2, 2)].map((each) => ({ ...each, partition: 1 }));
    const route = await stage.route({ from: { partitions: 2, records } }, { on_violation: "halt" });
    const project = stage.project([route]);
    expect((await untilIdle(project)).status).toBe(1);
    expect(await stage.committed(route.group, route.from)).toEqual({ 1: "2" });

    const weir = await startWeir([], project);
    await weir.reaches("halted");
    await stage.java.produce(
      route.from,
      valid(1, 100, () => ({ partition: 0 })),
    );
    await eventually(() => stage.numbersIn(route.to)).toEqual([0, 1, 100]);
    const skip = await runWeir(["route", "skip", route.name, "--port", weir.port]);
    expect(skip.stdout).toBe(`skipping kafka:${route.from} partition 1 offset 2\n`);

    await eventually(() => stage.numbersIn(route.to)).toEqual([0, 1, 100, 2, 3]);
    expect(await stage.lettersIn(route.dlq)).toMatchObject([{ reason: "violation", original_payload: BAD }]);
    await weir.reaches("running");
  });

  test("names a broker that cannot be reached, tries again, and stays healthy and ready", async () => {
    const brokers = `127.0.0.1:${(await freePorts(1))[0]}`;
    const weir = await startWeir([], stage.project([await stage.route()], { kafka: { brokers } }));
    const { cause } = await weir.reaches("waiting");
    expect(cause).toBe(`cannot reach the Kafka broker ${brokers}: connect ECONNREFUSED ${brokers}`);
    await eventually(() => weir.metric("weir_delivery_errors_total")).toBeGreaterThan(2);
    for (const path of ["healthz", "readyz"]) expect((await fetch(`${weir.url}/${path}`)).status).toBe(200);
    expect((await weir.stop()).status).toBe(0);
  });

  test("prints no warning while it is idle", async () => {
    const weir = await startWeir([], stage.project([await stage.route()]));
    await weir.reaches("running");
    // Long enough for a heartbeat and two empty fetches.
    await setTimeout(1200);
    const result = await weir.stop();
    expect(complaintsOf(result)).toEqual([]);
    expect(weir.logs().filter(({ level }) => level !== "info")).toEqual([]);
  });
});
