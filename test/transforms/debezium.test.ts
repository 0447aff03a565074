import { expect, onTestFinished, test } from "vitest";
import { avro, framed, record } from "../registry/frames.js";
import { startFakeRegistry } from "../services/registry/fake-registry.js";
import { message } from "../transport/stand-in-route.js";
import { contract, run } from "./stage.js";

const contracts = [
  contract("rows", { id: { type: "integer", coercion: "coerce_to_integer" }, pin: { pii: true } }),
];
const through = (transforms, events, more) =>
  run(
    { contract: "rows", envelope: "debezium", transforms, ...more },
    events.map((each) => (typeof each === "string" ? each : JSON.stringify(each))),
    { contracts },
  );
const parsed = ({ out }) => out.map((each) => JSON.parse(each));

const [OLD, NEW] = [
  { id: "1", pin: "old" },
  { id: 1, pin: "new" },
];
const UPDATE = { op: "u", before: OLD, after: NEW };
const DELETE = { op: "d", before: OLD, after: null };
const DROP = [{ drop: ["pin"] }];

test.each([
  [DROP, { id: 1 }],
  [[{ select: ["id"] }, { rename: { id: "key" } }], { key: 1 }],
  [[{ add: { pin: "-", id: { sql: "id + 1" } } }], { id: 2, pin: "-" }],
  [[{ filter: { sql: "pin = 'new'" } }, ...DROP], { id: 1 }],
  [[{ function: async ({ id }) => ({ id }) }], { id: 1 }],
])("%j makes %j of both rows", async (transforms, row) => {
  const ran = await through(transforms, [UPDATE, DELETE]);
  expect(parsed(ran)).toEqual([
    { op: "u", before: row, after: row },
    { op: "d", before: row, after: null },
  ]);
  expect(ran.kinds).toEqual(["valid", "skipped"]);
});

test.each([
  [
    { schema: {}, payload: { op: "u", before: OLD, after: { id: 1 } } },
    { schema: null, payload: { op: "u", before: { id: 1 }, after: { id: 1 } } },
  ],
  [
    {
      op: "u",
      before: JSON.stringify(OLD),
      after: JSON.stringify(NEW),
      updateDescription: { updatedFields: "new" },
    },
    { op: "u", before: '{"id":1}', after: '{"id":1}', updateDescription: null },
  ],
  [
    { op: "u", before: '{"pin', after: NEW },
    { op: "u", before: null, after: { id: 1 } },
  ],
])("%j becomes %j", async (event, result) => {
  expect(parsed(await through(DROP, [event]))).toEqual([result]);
});

test("an event that no step changes keeps its bytes", async () => {
  const events = [
    '{"op": "u", "before": {"id": 1}, "after": {"id": 2}}',
    '{"op": "d", "before": {"id": 1}}',
    '{"op": "t"}',
  ];
  expect((await through(DROP, events)).out).toEqual(events);
});

test.each([{ mode: "observe" }, { skip_when: { op: ["u", "d"] } }])(
  "with %j, nothing changes",
  async (more) => {
    expect(parsed(await through(DROP, [UPDATE, DELETE], more))).toEqual([UPDATE, DELETE]);
  },
);

test.each([
  [{ convert: { pin: "integer" } }, "transform_convert"],
  [{ function: (row) => (row.pin === "old" ? null : row) }, "transform_function"],
])("where %j makes nothing of the old row, an update goes on and a delete is kept", async (step, code) => {
  const after = { id: 1, pin: 7 };
  const ran = await through([step], [{ ...UPDATE, after }, DELETE]);
  expect(parsed(ran)).toEqual([{ op: "u", before: null, after }]);
  expect(ran.letters()).toMatchObject([
    {
      reason: "transform",
      stage: "transforms",
      errors: [{ code }],
      original_payload: JSON.stringify(DELETE),
    },
  ]);
  expect(JSON.stringify([ran.views(), ran.letters()[0].errors, ran.logs])).not.toMatch(/\bold\b/);
});

test("a delete in Avro comes out as JSON, as the other events do", async () => {
  const schema = record("Change", { op: "string", before: record("Row", { id: "long", pin: "string" }) });
  const registry = await startFakeRegistry();
  onTestFinished(registry.stop);
  registry.register("rows", { schema });
  const value = framed(1, avro(schema, { op: "d", before: { id: 1, pin: "old" } }));
  const { out } = await run({ envelope: "debezium", transforms: DROP }, [message(value)], {
    sections: `schema_registry: { url: "${registry.url}" }`,
  });
  expect(out).toEqual(['{"op":"d","before":{"id":1}}']);
});
