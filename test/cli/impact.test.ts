import { describe, expect, onTestFinished, test } from "vitest";
import { impact } from "../../src/cli/impact.js";
import { infer } from "../../src/cli/infer.js";
import { useKafka } from "../kafka/stage.js";
import { avro, framed, record } from "../registry/frames.js";
import { describeRabbitmq } from "../services/rabbitmq/shared.js";
import { startFakeRegistry } from "../services/registry/fake-registry.js";
import { describeKafka } from "../services/shared-kafka.js";
import { onSharedRabbitmq } from "../shared-brokers.js";
import { eventually, folderWith } from "../weir.js";
import { runCommand } from "./in-process.js";

const lines = (...values) => values.map((value) => `${JSON.stringify(value)}\n`).join("");
const version = (number, properties, more) => ({
  name: "orders",
  version: number,
  schema: { type: "object", properties },
  ...more,
});
const TODAY = version("1.0.0", { amount: { type: "number" }, email: { type: "string", pii: true } });
const PROPOSED = version(
  "1.1.0",
  { amount: { type: "number", minimum: 0, coercion: "coerce_to_float" }, email: { maxLength: 5 } },
  { status: "draft" },
);
const ORDERS = [{ amount: 1 }, { amount: "2" }, { amount: -3 }, { amount: "x" }, { amount: -5 }];

const project = (route, settings, files) =>
  folderWith({
    "contracts/orders/1.0.0.yaml": TODAY,
    "next.yaml": PROPOSED,
    "orders.jsonl": lines(...ORDERS),
    ...(route && {
      "weir.yaml": {
        ...settings,
        routes: [{ name: "orders", contract: "orders@^1", mode: "observe", ...route }],
      },
    }),
    ...files,
  });
const run = (folder, ...args) => runCommand(impact, folder, args);
async function json(folder, ...args) {
  const { stdout, stderr } = await run(folder, ...args, "--json");
  expect(stdout, stderr).not.toBe("");
  return JSON.parse(stdout);
}
const countsOf = ({ judged, skipped, proposed, today }) => [
  judged,
  skipped,
  proposed.rejected,
  today?.rejected,
];

describe("weir impact on files", () => {
  test("sets the proposed contract beside today's, by cause", async () => {
    const result = await json(project(), "next.yaml", "orders.jsonl");
    expect(result).toMatchObject({
      from: ["file:orders.jsonl"],
      judged: 5,
      proposed: { name: "orders", versions: ["1.1.0"], rejected: 3, rate: 0.6 },
      today: { name: "orders", versions: ["1.0.0"], rejected: 2, rate: 0.4 },
      newly_rejected: 2,
      newly_accepted: 1,
      passed: null,
    });
    const rows = result.causes.map(({ code, proposed, today, newly_rejected, example }) =>
      [code, proposed, today, newly_rejected, example.source.line].join(" "),
    );
    expect(rows).toEqual(["minimum 2 0 2 3", "coercion 1 0 0 4", "type 0 2 0 2"]);
  });

  test("compares a version that is already in force with the one before", async () => {
    const folder = project(
      { from: "file:orders.jsonl" },
      {},
      { "contracts/orders/1.1.0.yaml": { ...PROPOSED, status: "active" } },
    );
    expect(await json(folder, "orders")).toMatchObject({
      route: "orders",
      proposed: { versions: ["1.1.0"] },
      today: { versions: ["1.0.0"] },
    });
    const against = await json(folder, "orders@1.0.0", "--against", "next.yaml");
    expect([against.newly_rejected, against.newly_accepted]).toEqual([1, 2]);
  });

  test("has nothing to compare a first contract with", async () => {
    const result = await json(project(), "orders", "orders.jsonl");
    expect(result).toMatchObject({ proposed: { rejected: 2 }, today: null, newly_rejected: null });
  });

  test("masks what any version marks, unless asked not to", async () => {
    const folder = project(
      undefined,
      {},
      { "a.jsonl": `${lines({ email: "ada@example.com" })}{"email":"bob@exa\n` },
    );
    for (const flags of [[], ["--json"]]) {
      const { stdout } = await run(folder, "next.yaml", "a.jsonl", ...flags);
      expect(stdout).toContain('{"email":"REDACTED"}');
      expect(stdout).not.toMatch(/ada@|bob@/);
    }
    expect((await run(folder, "next.yaml", "a.jsonl", "--show-pii")).stdout).toContain("ada@example.com");
  });

  test("lets no message steer the terminal", async () => {
    const folder = folderWith({ "next.yaml": PROPOSED, "a.jsonl": "\u001b[2J\n" });
    const { stdout } = await run(folder, "next.yaml", "a.jsonl");
    expect(stdout).toContain("\\u001b[2J");
    expect(stdout).not.toContain("\u001b");
  });

  test("reads a route's envelope and event types, and judges a message whatever it pins", async () => {
    const contract = { by: "field:type", map: { Placed: "orders@^1", Paid: "payments" } };
    const events = lines(
      { type: "Placed", v: "1.0.0", body: { amount: -1 } },
      { type: "Placed", v: "9", body: { amount: 1 } },
      { type: "Paid", body: { amount: -1 } },
      { type: "Other", body: {} },
    );
    const folder = project(
      { contract, from: "file:events.jsonl", payload_path: "body", version_field: "v" },
      {},
      { "events.jsonl": events, "contracts/payments/1.0.0.yaml": { fields: { id: "string" } } },
    );
    const result = await json(folder, "next.yaml");
    expect(countsOf(result)).toEqual([2, 2, 1, 1]);
    expect(result.causes.map(({ code, example }) => [code, example.payload])).toEqual([
      ["minimum", { amount: -1 }],
      ["unknown_version", { amount: 1 }],
    ]);
  });

  test.each([
    ["0.6", 0],
    ["60%", 0],
    ["59.9%", 1],
    ["0", 1],
    ["1", 2],
    ["5", 2],
    ["few", 2],
  ])("--max-rate %s exits with %i", async (rate, status) => {
    expect((await run(project(), "next.yaml", "orders.jsonl", "--max-rate", rate)).status).toBe(status);
  });

  test("reads a table by the proposed types, and says where today's differ", async () => {
    const next = version("2.0.0", { amount: { type: "integer" }, email: { type: "string" } });
    const folder = project(undefined, {}, { "next.yaml": next, "a.csv": "amount,email\n1,a\n2.5,b\n" });
    const { stdout, stderr } = await run(folder, "next.yaml", "a.csv", "--json");
    expect(countsOf(JSON.parse(stdout))).toEqual([2, 0, 1, 0]);
    expect(stderr).toContain("warning: amount had the proposed type under today's contract too");
  });

  test("an empty sample passes no gate", async () => {
    const folder = project(undefined, {}, { "none.jsonl": "" });
    const { status, stdout, stderr } = await run(
      folder,
      "next.yaml",
      "none.jsonl",
      "--max-rate",
      "1%",
      "--json",
    );
    expect([status, JSON.parse(stdout).passed]).toEqual([2, false]);
    expect(stderr).toBe("the sample of file:none.jsonl has no message for orders to judge\n");
  });

  test.each([
    [[], "no route uses orders, so say what to read"],
    [["--route", "orders"], "--route needs a weir.yaml"],
    [["missing.jsonl"], "missing.jsonl"],
    [["orders.jsonl", "--since", "2h"], "--since does not apply: file:orders.jsonl is read whole."],
    [["--from", "kafka:orders"], "a kafka address needs a connection"],
    [["--from", "kafak:orders"], 'Did you mean "kafka"?'],
    [["--from", "listen:/orders"], "keeps no messages to look at"],
  ])("refuses %j", async (args, cause) => {
    expect(await run(project(), "next.yaml", ...args)).toEqual({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining(cause),
    });
  });
});

describeKafka("weir impact and weir infer on Kafka", () => {
  const kafka = useKafka();
  const connection = () => ({ kafka: { brokers: kafka.cluster.bootstrap } });

  test("impact takes the last messages of a route's topic, and leaves its groups alone", async () => {
    const records = [...ORDERS.map((order) => ({ value: JSON.stringify(order) })), { key: "7", value: null }];
    const topic = await kafka.topic({ records });
    const folder = project({ name: topic, from: `kafka:${topic}` }, connection());
    expect(countsOf(await json(folder, "next.yaml"))).toEqual([5, 1, 3, 2]);
    expect(countsOf(await json(folder, "next.yaml", "--last", "3"))).toEqual([2, 1, 2, 1]);
    expect(countsOf(await json(folder, "next.yaml", "--since", "2999-01-01"))).toEqual([0, 0, 0, 0]);
    for (const suffix of ["", ".observe", ".look"])
      expect(await kafka.java.committedOffsets(`weir.${topic}${suffix}`)).toEqual({});
  });

  test("both read Avro through the registry", async () => {
    const registry = await startFakeRegistry();
    onTestFinished(() => registry.stop());
    const schema = record("Order", { amount: "double", email: "string" });
    const { id } = registry.register("orders-value", { schema });
    const records = [1, -1].map((amount) => ({
      value: framed(id, avro(schema, { amount, email: "a@b.c" })),
    }));
    const address = `kafka:${await kafka.topic({ records })}`;
    const flags = ["--brokers", kafka.cluster.bootstrap, "--schema-registry", registry.url];

    const result = await json(project(), "next.yaml", "--from", address, ...flags);
    expect(countsOf(result)).toEqual([2, 0, 1, 0]);
    expect(result.causes[0].example.payload).toEqual({ amount: -1, email: "REDACTED" });
    expect((await runCommand(infer, project(), [address, ...flags])).stdout).toContain(
      "amount: { type: number }",
    );
  });
});

describeRabbitmq("weir impact on RabbitMQ", () => {
  let url;
  let client;
  onSharedRabbitmq((broker) => ({ url, client } = broker));

  async function whileListening(folder, args, publish) {
    const printed = { stdout: "", stderr: "" };
    const running = runCommand(impact, folder, ["next.yaml", "--json", ...args], printed);
    await eventually(() => expect(printed.stderr).toContain("listening to"));
    await publish();
    return running;
  }

  test("taps what a route's binding brings, for N messages, and takes none from its queue", async () => {
    const [exchange, queue] = [await client.createExchange(), await client.createQueue()];
    await client.bind(queue, exchange, "order.*");
    const from = { address: `rabbitmq:${queue}`, bind: [{ exchange, routing_keys: ["order.*"] }] };
    const folder = project({ from, to: "file:out.jsonl" }, { rabbitmq: { url } });
    const { stdout } = await whileListening(folder, ["--last", "4"], async () => {
      await client.publish(exchange, "payment.made", ["{}"]);
      await client.publish(
        exchange,
        "order.placed",
        ORDERS.map((order) => JSON.stringify(order)),
      );
    });
    expect(countsOf(JSON.parse(stdout))).toEqual([4, 0, 2, 2]);
    expect(await client.drainTexts(queue)).toHaveLength(5);
  });

  test("a silent exchange ends after --for, and fails", async () => {
    const from = `rabbitmq-exchange:${await client.createExchange()}`;
    const { status, stderr } = await run(
      project(),
      "next.yaml",
      "--from",
      from,
      "--amqp-url",
      url,
      "--for",
      "50ms",
    );
    expect([status, stderr]).toEqual([2, expect.stringContaining("has no message for orders to judge")]);
  });

  test("refuses a queue", async () => {
    const { status, stderr } = await run(
      project(),
      "next.yaml",
      "--from",
      "rabbitmq:orders",
      "--amqp-url",
      url,
    );
    expect([status, stderr]).toEqual([2, expect.stringContaining("with rabbitmq-exchange:NAME")]);
  });
});
