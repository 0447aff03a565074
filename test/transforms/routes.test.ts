import { describe, expect, onTestFinished, test } from "vitest";
import { expectationsOf } from "../../src/route/expectations.js";
import { avro, framed, record } from "../registry/frames.js";
import { headersOf } from "../repair/stage.js";
import { fakeSink } from "../route/fake-ports.js";
import { startFakeRegistry } from "../services/registry/fake-registry.js";
import { message, numbered } from "../transport/stand-in-route.js";
import { contract, load, refusalOf, run } from "./stage.js";

const quality = (max_violation_rate, more) => ({ quality: { min_messages: 1, max_violation_rate, ...more } });
const RAW = contract("raw", { n: { type: "integer" }, old: { deprecated: true } }, quality(0.3));
const CLEAN = contract("clean", { m: { type: "number", maximum: 5 }, unit: { default: "kg" } }, quality(0.3));
const contracts = [RAW, CLEAN];
const ROUTE = {
  contract: "raw",
  transforms: [{ filter: { sql: "n >= 0" } }, { add: { m: { sql: "12 / n" } } }, { select: ["m"] }],
  output_contract: "clean",
};
/** Passes; is filtered, twice; fails the first contract, a step, and the second contract. */
const MIXED = ['{"n":4}', '{"n":-1}', '{"n":-2}', '{"n":"x"}', '{ "n": 0 }', '{ "n": 1, "old": 1 }'];

describe("a route with two contracts", () => {
  test.each(["envelope", "headers"])(
    "keeps the original and its stage in a dead letter, as %s",
    async (format) => {
      const { out, views, source } = await run(ROUTE, MIXED, { contracts, format });
      expect([out, source.committed]).toEqual([['{"m":3}'], 6]);
      expect(
        views().map((each) => [
          each.contract.name,
          each.stage,
          each.reason,
          each.errors.map(({ code }) => code),
          each.payload,
        ]),
      ).toEqual([
        ["raw", "contract", "violation", ["type"], { n: "x" }],
        ["raw", "transforms", "transform", ["transform_add"], { n: 0 }],
        ["clean", "output_contract", "violation", ["maximum"], { n: 1, old: 1 }],
      ]);
    },
  );

  test("stores the stage after the reason, and the bytes as they came", async () => {
    const [letter] = (await run(ROUTE, MIXED.slice(5), { contracts })).letters();
    expect(Object.keys(letter).slice(0, 7)).toEqual([
      "weir",
      "id",
      "contract",
      "route",
      "reason",
      "stage",
      "errors",
    ]);
    expect(letter).toMatchObject({ weir: 1, stage: "output_contract", original_payload: MIXED[5] });
  });

  test("a route with one contract alone has no second counter of its verdicts", async () => {
    const { metric, metrics } = await run({ contract: "raw" }, MIXED, { contracts });
    expect(metric("weir_messages_total")).toBe(6);
    expect(metrics).not.toContain("weir_judged_messages_total{");
  });

  test("counts each message once, and each contract's verdicts by themselves", async () => {
    const { metric, watches } = await run(ROUTE, MIXED, { contracts });
    const byOutcome = (name, contract) =>
      ["valid", "warned", "invalid", "filtered"].map((outcome) => metric(name, { contract, outcome }) ?? 0);
    expect(metric("weir_messages_total")).toBe(6);
    expect(byOutcome("weir_messages_total", "raw")).toEqual([1, 0, 3, 2]);
    expect(byOutcome("weir_judged_messages_total", "raw")).toEqual([4, 1, 1, 0]);
    expect(byOutcome("weir_judged_messages_total", "clean")).toEqual([1, 0, 1, 0]);
    const causes = [
      ["raw", "type"],
      ["raw", "deprecated"],
      ["raw", "transform_add"],
      ["clean", "maximum"],
    ];
    expect(causes.map(([contract, code]) => metric("weir_violations_total", { contract, code }))).toEqual([
      1, 1, 1, 1,
    ]);
    expect(metric("weir_violations_total")).toBe(4);
    expect(watches.map((watch) => watch.report(Date.now()))).toMatchObject([
      { messages: 6, violationRate: 1 / 6, breaches: [], fields: { old: 1 / 6 } },
      {
        messages: 2,
        violationRate: 0.5,
        breaches: [{ threshold: "max_violation_rate" }],
        fields: { m: 1, unit: 0 },
      },
    ]);
  });

  test("is paused by a breach of the second", async () => {
    const pausing = { ...CLEAN, ...quality(0.3, { on_breach: "pause" }) };
    const { ending, logs } = await run(ROUTE, MIXED, { contracts: [RAW, pausing] });
    expect([ending, logs.join()]).toEqual([
      "halted",
      expect.stringContaining("stopping: clean is in breach"),
    ]);
  });

  test("watches one contract on both sides apart", async () => {
    const next = { ...CLEAN, name: "raw", version: "2.0.0" };
    const route = { ...ROUTE, contract: "raw@1", output_contract: "raw@2" };
    const { metric, watches } = await run(route, MIXED, { contracts: [RAW, next] });
    expect(watches.map((watch) => watch.report(Date.now()).messages)).toEqual([6, 2]);
    expect(["1.0.0", "2.0.0"].map((version) => metric("weir_quality_breached", { version }))).toEqual([0, 1]);
    expect(metric("weir_quality_info")).toBe(1);
  });

  test("counts a sink's refusal against the second, and dead-letters the original", async () => {
    const { letters, watches } = await run(ROUTE, ['{"n":4}'], {
      contracts,
      to: fakeSink(() => ({ refuse: "no" })),
    });
    expect(letters()).toMatchObject([{ reason: "rejected_by_sink", original_payload: '{"n":4}' }]);
    expect(watches.map((watch) => watch.report(Date.now()).invalid)).toEqual([0, 1]);
  });

  test("has a shadow on each side", async () => {
    const draft = { version: "2.0.0", status: "draft" };
    const drafts = [
      contract("raw", { n: { minimum: 0 } }, draft),
      contract("clean", { m: { maximum: 2 } }, draft),
    ];
    const { metric } = await run({ ...ROUTE, shadow: ["raw@2", "clean@2"] }, MIXED, {
      contracts: [...contracts, ...drafts],
    });
    const resultsOf = (contract) =>
      ["accepted", "newly_rejected", "also_rejected"].map((result) =>
        metric("weir_shadow_messages_total", { contract, result }),
      );
    expect([resultsOf("raw"), resultsOf("clean")]).toEqual([
      [4, 2, 0],
      [0, 1, 1],
    ]);
  });

  test("observes by counting the same, and forwarding everything as it came", async () => {
    const { out, kinds, letters, logs } = await run({ ...ROUTE, mode: "observe" }, MIXED, { contracts });
    expect(kinds).toEqual(["valid", "filtered", "filtered", "invalid", "invalid", "invalid"]);
    expect([out, letters()]).toEqual([MIXED, []]);
    expect(logs.join()).toContain("its transforms change and filter nothing");
  });

  test("halts at a step that fails", async () => {
    const { ending, source, logs } = await run(
      { ...ROUTE, on_violation: "halt" },
      ['{"n":-1}', '{"n":0}', '{"n":4}'],
      { contracts },
    );
    expect([ending, source.committed]).toEqual(["halted", 1]);
    expect(logs.join()).toContain("transform: transform_add at m");
  });

  test("applies the second's defaults, and gives its version in the header", async () => {
    const filling = { ...CLEAN, version: "3.0.0", defaults: "apply" };
    const sent = message('{"n":4}', {
      key: "k",
      timestamp: 5,
      headers: [
        ["weir-contract-version", "1"],
        ["a", "b"],
      ],
    });
    const {
      stored: [first],
    } = await run(ROUTE, [sent], { contracts: [RAW, filling] });
    expect([`${first.value}`, `${first.key}`, first.timestamp]).toEqual(['{"m":3,"unit":"kg"}', "k", 5]);
    expect(headersOf(first)).toEqual([
      ["weir-contract-version", "3.0.0"],
      ["a", "b"],
    ]);
    const {
      stored: [second],
    } = await run({ ...ROUTE, output_contract: undefined }, [sent], { contracts });
    expect(headersOf(second)).toEqual([["a", "b"]]);
  });

  test("rejects everything once the second is retired", async () => {
    const { judge } = await load(ROUTE, {
      contracts: [RAW, { ...CLEAN, status: "deprecated", sunset: "2999-01-01" }],
    });
    expect(judge.judge(message('{"n":4}'), Date.parse("3000-01-01"))).toMatchObject({
      deadLetter: "retired_version",
      stage: "output_contract",
    });
  });
});

test("a route without a contract needs no folder of them, and still rejects what is malformed", async () => {
  const { out, letters, watches } = await run({ transforms: [{ add: { a: 1 } }] }, ["{}", "{"]);
  expect([out, watches]).toEqual([['{"a":1}'], []]);
  expect(letters()).toMatchObject([{ reason: "malformed", contract: { name: null, version: null } }]);
});

test("a record that steps make too large is rejected", async () => {
  const route = { transforms: [{ add: { b: { sql: "a || a || a" } } }] };
  const { letters } = await run(route, [`{"a":"${"x".repeat(600)}"}`], {
    sections: "limits: { max_bytes: 2000 }",
  });
  expect(letters()).toMatchObject([{ reason: "limit", stage: "transforms" }]);
});

test.each([
  ["mode: enforce", "contract is missing. A route needs a contract, an output_contract or transforms."],
  ["output_contract: claen", 'weir.yaml:6:22  there is no contract named "claen". Did you mean "clean"?'],
  ["output_contract: clean\nversion_field: v", "version_field needs a contract."],
  ["output_contract: clean\nencoding: bare", "encoding: bare needs a contract"],
])("%s is refused", async (route, cause) => {
  expect(await refusalOf(route, { contracts })).toContain(cause);
});

const [FILTER, , SELECT] = ROUTE.transforms;

test.each([
  [{ contract: "raw" }, ["raw"], ["raw"]],
  [ROUTE, ["raw"], ["clean"]],
  [{ ...ROUTE, mode: "observe" }, ["raw"], ["raw"]],
  [{ contract: "raw", transforms: [FILTER] }, ["raw"], ["raw"]],
  [{ contract: "raw", transforms: [{ drop: ["n"] }] }, ["raw"], []],
  [{ contract: "raw", payload_path: "a" }, ["raw"], []],
  [{ output_contract: "clean", transforms: [FILTER] }, ["clean"], ["clean"]],
  [{ output_contract: "clean", transforms: [SELECT] }, [], ["clean"]],
])("%j tells its source %j, and its sink %j", async (route, source, sink) => {
  const expected = expectationsOf((await load(route, { contracts })).judge, Date.now());
  expect([expected.contracts, expected.outputContracts].map((each) => each.map(({ name }) => name))).toEqual([
    source,
    sink,
  ]);
});

describe("what is not a plain record", () => {
  const transforms = [{ rename: { n: "k" } }];

  test("tombstones and other types pass no step", async () => {
    const types = { by: "field:t", map: { a: "raw", b: "clean" }, otherwise: "forward" };
    const messages = ['{"t":"a","n":1}', '{"t":"b","n":1}', '{"t":"c","n":1}', message(null, { key: "k" })];
    const { out } = await run({ contract: types, transforms }, messages, { contracts });
    expect(out).toEqual(['{"t":"a","k":1}', '{"t":"b","k":1}', '{"t":"c","n":1}', null]);
  });

  test.each([
    [{ payload_path: "e" }, '{"e":{"n":1},"n":2}', '{"e":{"k":1},"n":2}'],
    [{ envelope: "connect-json" }, '{"schema":{},"payload":{"n":1}}', '{"schema":null,"payload":{"k":1}}'],
  ])("with %j, %s becomes %s", async (wrapping, value, result) => {
    expect((await run({ contract: "raw", transforms, ...wrapping }, [value], { contracts })).out).toEqual([
      result,
    ]);
  });

  const SCHEMA = record("Order", { n: "long" });
  const order = avro(SCHEMA, { n: 1 });

  test("Avro comes out as JSON, changed or not, with nothing that names its schema", async () => {
    const registry = await startFakeRegistry();
    onTestFinished(registry.stop);
    registry.register("orders", { schema: SCHEMA });
    const options = { contracts, sections: `schema_registry: { url: "${registry.url}" }` };
    const headers = [
      ["__value_schema_id", framed(1, "")],
      ["__key_schema_id", "k"],
      ["Content-Type", "avro/binary"],
    ];
    const messages = [
      message(framed(1, order)),
      message(order, { headers, properties: { content_type: "avro/binary" } }),
    ];

    const { out, stored } = await run({ transforms }, messages, options);
    expect(out).toEqual(['{"k":1}', '{"k":1}']);
    expect(headersOf(stored[1])).toEqual([
      ["__key_schema_id", "k"],
      ["Content-Type", "application/json"],
    ]);
    expect(stored[1].properties).toEqual({ content_type: "application/json" });
    expect((await run({ transforms: [{ drop: ["z"] }] }, messages, options)).out).toEqual([
      '{"n":1}',
      '{"n":1}',
    ]);
    const filtered = await run({ transforms: [FILTER], output_contract: "raw" }, messages, options);
    expect(filtered.stored.map(({ value }) => value)).toEqual([framed(1, order), order]);
  });

  test("bare Protobuf comes out as JSON", async () => {
    const proto = { name: "proto", schema: 'syntax = "proto3"; message Order { int64 n = 1; }' };
    const bytes = Buffer.from([8, 0x81, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x10]);
    const { out } = await run({ contract: "proto", transforms }, [message(bytes)], { contracts: [proto] });
    expect(out).toEqual(['{"k":9007199254740993}']);
  });

  test.each([
    {},
    { transforms: [FILTER] },
    { skip_when: { n: 1 } },
    { mode: "observe" },
    { mode: "observe", transforms },
    { mode: "observe", transforms: [{ function: async () => null }] },
    { contract: { by: "header:type", map: { a: "avro" }, otherwise: "forward" } },
  ])("Avro is JSON for a sink of values, with %j", async (more) => {
    const registry = await startFakeRegistry();
    onTestFinished(registry.stop);
    registry.register("orders", { schema: SCHEMA });
    const { out } = await run(
      { contract: "avro", to: "file:out.jsonl", ...more },
      [message(framed(1, order))],
      {
        contracts: [{ name: "avro", schema: SCHEMA }],
        sections: `schema_registry: { url: "${registry.url}" }`,
      },
    );
    expect(out).toEqual(['{"n":1}']);
  });
});

test("a batch that is all filtered writes nothing, and is acknowledged", async () => {
  const to = { ...fakeSink(), write: () => Promise.reject(new Error("written")) };
  const { source } = await run({ transforms: [{ filter: { sql: "n < 0" } }] }, numbered(3), { to });
  expect(source.committed).toBe(3);
});
