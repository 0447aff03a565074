import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../../../test/weir.js";
import { loadConfig } from "../config.js";

async function usesIn(changes, params = { day: "monday" }) {
  const declared = Object.fromEntries(Object.keys(params).map((name) => [name, {}]));
  const pipeline = { name: "p", params: declared, from: "file:in", to: "file:out", dlq: "file:dlq" };
  const { path } = folderWith({ "weir.yaml": { pipelines: [{ ...pipeline, ...changes }] } });
  const config = await loadConfig(join(path, "weir.yaml"), {});
  return config.pipelines[0].configure(config, { params }).routes[0].wiring.runParams;
}

test.each([
  [{ filter: { sql: "day = :day" } }, true],
  [{ filter: { sql: "at::day = :days" } }, false],
  [{ add: { a: 1, b: { sql: ":day || 'x'" } } }, true],
  [{ add: { a: ["on ${day}"] } }, true],
  [{ add: { a: "at :day", b: null, c: { value: { sql: ":day" } } } }, false],
  [{ default: { a: { cel: "params.day" } } }, true],
  [{ add: { a: { cel: "params.?day.orValue('')" } } }, true],
  [{ add: { a: { cel: "params['day']" } } }, true],
  [{ add: { a: { cel: "params.days + params['week'] + message.params + message.?params" } } }, false],
  [{ add: { a: { cel: "params" } } }, true],
  [{ filter: { cel: "params[message.kind] == 'on'" } }, true],
  [{ filter: { cel: "params.exists(name, params[name] == message.kind)" } }, true],
  [{ function: "./tidy.js" }, true],
  [{ drop: ["day"] }, false],
])("whether %j shapes a record by the parameter day: %s", async (step, shapes) => {
  expect((await usesIn({ transforms: [step] })).shaping).toEqual(shapes ? ["day"] : []);
});

test.each([
  [[{ filter: { sql: "a = :day" } }], true],
  [[{ filter: { cel: "message.a == params.day" } }], true],
  [[{ add: { wanted: { sql: "a = :day" } } }, { filter: { sql: "WANTED" } }], true],
  [[{ default: { "x.on": "${day}" } }, { filter: { cel: "message.x.on == message.a" } }], true],
  [
    [
      { add: { b: "${day}" } },
      { rename: { b: "c" } },
      { add: { d: { sql: "c = a" } } },
      { filter: { sql: "d" } },
    ],
    true,
  ],
  [[{ add: { b: "${day}", c: { sql: ":day" } } }, { filter: { sql: "age >= 18" } }], false],
  [[{ add: { "load.id": "${day}", "load id": "${day}" } }, { filter: { sql: "id > 0" } }], false],
  [[{ add: { "load id": "${day}" } }, { filter: { sql: '"load id" > 0' } }], true],
  [[{ function: "./tag.js" }, { filter: { sql: "wanted" } }], true],
  [[{ filter: { sql: "wanted" } }, { function: "./tag.js" }], false],
  [[{ filter: { sql: "b IS NULL" } }, { add: { b: "${day}" } }], false],
])("whether a filter in %j depends on it: %s", async (transforms, filters) => {
  expect((await usesIn({ transforms })).filtering).toEqual(filters ? ["day"] : []);
});

test.each([
  [{ transforms: [{ add: { session: "${session}" } }] }, "evening"],
  [{ to: "file:out-${session}" }, "evening"],
  [{ to: "http://127.0.0.1/${session}" }, "REDACTED"],
  [{ transforms: [{ function: "./tidy.js" }] }, "REDACTED"],
  [{ from: "file:${session}" }, "REDACTED"],
])("with %j, one that is named like a credential is stored as %s", async (changes, session) => {
  expect((await usesIn(changes, { session: "evening" })).stored).toEqual({ session });
});
