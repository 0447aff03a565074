import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { message } from "../transport/stand-in-route.js";
import { contract, load, refusalOf, through } from "./stage.js";

const BIG = '"id":9007199254740993,"rate":0.1000000000000000000001';

test.each([
  ["rename: { a: x }", '{"a":1,"b":2}', '{"x":1,"b":2}'],
  ["rename: { a: b, b: c, c: a }", '{"a":1,"b":2,"c":3}', '{"b":1,"c":2,"a":3}'],
  ["rename: { a: x, b: x }", '{"b":2}', '{"x":2}'],
  ["rename: { a: u.a, u.a: a }", '{"a":1,"u":{"a":2}}', '{"u":{"a":1},"a":2}'],
  ["rename: { a: b, b: u.b }", '{"a":1,"b":2}', '{"b":1,"u":{"b":2}}'],
  ["rename: { a: a.value }", '{"a":1}', '{"a":{"value":1}}'],
  ["rename: { a.value: a }", '{"a":{"value":1}}', '{"a":1}'],
  ["rename: { a: x }", '{"a":null}', '{"x":null}'],
  ["rename: { 'l[].a': 'l[].b.c' }", '{"l":[{"a":1},{},null,7]}', '{"l":[{"b":{"c":1}},{},null,7]}'],
  ["rename: { 'l[].a': 'l[].b', m: n }", '{"m":0,"l":[{"a":1}]}', '{"n":0,"l":[{"b":1}]}'],
  ["rename: { '[].a': '[].b' }", '[{"a":1}]', '[{"b":1}]'],
  [`rename: { '["a.b"]': a.b }`, '{"a.b":1}', '{"a":{"b":1}}'],
  ["rename: { First Name: first }", '{"First Name":"A"}', '{"first":"A"}'],
  ["rename: { __proto__: p, q: __proto__ }", '{"__proto__":1,"q":{"x":2}}', '{"p":1,"__proto__":{"x":2}}'],
  ["add: { __proto__.x: 1, constructor.name: 2 }", "{}", '{"__proto__":{"x":1},"constructor":{"name":2}}'],
  ["add: { a: { sql: b }, b: { sql: a } }", '{"a":1,"b":2}', '{"a":2,"b":1}'],
  [
    "add: { a: null, b: 9007199254740993, c: { value: { sql: x } } }",
    "{}",
    '{"a":null,"b":9007199254740993,"c":{"sql":"x"}}',
  ],
  ["add: { a: { value: null }, b: { value: now() } }", "{}", '{"a":null,"b":"now()"}'],
  ["add: { 'l[].o': { sql: o } }", '{"o":7,"l":[{},{}]}', '{"o":7,"l":[{"o":7},{"o":7}]}'],
  ["add: { a.b: 1 }", '{"a":null}', '{"a":{"b":1}}'],
  ["default: { toString: 1, a: { sql: 1 / a } }", '{"a":0}', '{"a":0,"toString":1}'],
  [
    "convert: { a: [empty_to_null, integer], b: integer, c: string }",
    '{"a":"","c":1e400}',
    '{"a":null,"c":"1e400"}',
  ],
  ["convert: { 'l[]': coerce_to_integer }", '{"l":["9007199254740993"]}', '{"l":[9007199254740993]}'],
  ["select: [b, a, z]", '{"a":1,"b":2}', '{"b":2,"a":1}'],
  [
    "select: [u.a, u, v.a, __proto__]",
    '{"u":{"a":1,"b":2},"v":null,"__proto__":3}',
    '{"u":{"a":1,"b":2},"v":null,"__proto__":3}',
  ],
  [
    "drop: ['l[].p', __proto__, s.p]",
    '{"l":[{"p":1,"q":2}],"__proto__":1,"s":"x"}',
    '{"l":[{"q":2}],"s":"x"}',
  ],
  ["filter: { sql: a > 1 }", '{"a":1}', "filtered"],
  ["filter: { sql: a > 1 }", '{"a":null}', "filtered"],
  ["filter: { sql: NOT a > 1 }", "{}", "filtered"],
  ["filter: { cel: message > 1 }", "2", "2"],
])("%s makes %s into %s", async (step, record, result) => {
  expect(await through(`{ ${step} }`, record)).toBe(result);
  expect({}.x).toBeUndefined();
});

test.each([
  ["rename: { a: b }", '{"a":1,"b":null}', "b", "a cannot become b, which the record has already"],
  ["rename: { a: b }", '{"b":2,"a":1}', "b", "a cannot become b, which the record has already"],
  ["rename: { a: x, b: x }", '{"a":1,"b":2}', "x", "b cannot become x, which the record has already"],
  [
    "rename: { u.a: x, b: x }",
    '{"u":{"a":1},"b":2}',
    "x",
    "u.a cannot become x, which the record has already",
  ],
  ["rename: { a.v: a }", '{"a":{"v":1,"w":2}}', "a", "a.v cannot become a, which the record has already"],
  [
    "rename: { 'l[].a': 'l[].b' }",
    '{"l":[{},{"a":1,"b":2}]}',
    "l[1].b",
    "l[].a cannot become l[].b, which the record has already",
  ],
  ["rename: { a: s.a }", '{"a":1,"s":"x"}', "s", "s must be an object, but its type is string"],
  ["rename: { a: b }", "null", "$", "the record must be an object, but its type is null"],
  ["add: { a: 1 }", "[]", "$", "the record must be an object, but its type is array"],
  ["drop: [a]", '[{"a":1}]', "$", "the record must be an object, but its type is array"],
  ["drop: ['l[].a']", '{"l":{"a":1}}', "l", "l must be an array, but its type is object"],
  ["select: [a.b]", '{"a":"secret"}', "a", "a must be an object, but its type is string"],
  [
    "convert: { 'l[].m[]': boolean }",
    '{"l":[{},{"m":[1,0,"x"]}]}',
    "l[1].m[2]",
    "l[].m[] cannot be converted to boolean without loss",
  ],
  [
    "add: { b: { cel: message.a + 1 } }",
    '{"a":9007199254740993}',
    "b",
    "b could not be evaluated: + would round a number to a double. Use int(), double() or SQL",
  ],
  [
    "add: { b: { cel: 1.0 / message.a } }",
    '{"a":0}',
    "b",
    "b could not be evaluated: the result is not a finite number",
  ],
  ["filter: { sql: a }", '{"a":1}', "$", "the condition could not be evaluated: a filter needs a boolean"],
])("%s rejects %s", async (step, record, path, reason) => {
  const [kind] = step.split(":");
  expect(await through(`{ filter: { sql: "true" } }, { ${step} }`, record)).toMatchObject({
    path,
    label: path.replace(/\d/g, ""),
    code: `transform_${kind}`,
    message: `step 2 (${kind}): ${reason}`,
  });
});

const IDLE = [
  { rename: { z: "y", "u.z": "w" } },
  { add: { a: 1 } },
  { default: { a: 2 } },
  { convert: { a: "integer", q: "string" } },
  { filter: { sql: "a = 1" } },
  { drop: ["u.q"] },
  { select: ["a", "id", "rate", "u.v"] },
  { function: (record) => ({ ...record }) },
];

test("a record that no step changes keeps its bytes", async () => {
  const record = `{ "a": 1.0, ${BIG}, "u": { "v": "\\u00e9" } }`;
  expect(await through(IDLE, record)).toBe(record);
});

test("long numbers keep their digits through every step", async () => {
  const steps = [...IDLE, { add: { s: { sql: "rate" }, c: { cel: "[message.id]" } } }, { drop: ["a", "u"] }];
  expect(await through(steps, `{${BIG},"u":{}}`)).toBe(
    `{${BIG},"s":0.1000000000000000000001,"c":[9007199254740993]}`,
  );
});

test("a rename loses no value, and its inverse brings the record back", async () => {
  const names = ["a", "b", "c", "__proto__"];
  const judgeFor = async (...steps) =>
    (await load({ transforms: steps.map((rename) => ({ rename })) })).judge;
  const targets = fc.shuffledSubarray([...names, "x", "u.y"], { minLength: 3, maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(fc.shuffledSubarray(names), targets, async (keys, to) => {
      const record = `{${keys.map((key, at) => `"${key}":${at}`)}}`;
      const moves = to.map((name, at) => [names[at + 1], name]);
      const back = moves.map(([from, name]) => [name, from]);
      const judge = await judgeFor(Object.fromEntries(moves), Object.fromEntries(back));
      const { kind, outgoing, findings } = judge.judge(message(record), 0);
      const collides =
        keys.includes("a") && moves.some(([from, name]) => name === "a" && keys.includes(from));
      expect([kind, findings[0]?.actual]).toEqual(collides ? ["invalid", "PRESENT"] : ["valid", undefined]);
      if (collides || to.includes("a")) return;
      const entries = (text) =>
        Object.entries(JSON.parse(text))
          .filter(([key]) => key !== "u")
          .sort();
      expect(entries(outgoing.value)).toEqual(entries(record));
    }),
    { seed: 11, numRuns: 40 },
  );
});

describe("expressions", () => {
  const ORDERS = contract("orders", {
    qty: { type: "string" },
    at: { type: "string", format: "date-time" },
    items: { type: "array", items: { properties: { price: { type: "number" } } } },
  });
  const options = { contracts: [ORDERS] };

  test("give the batch's time in both languages", async () => {
    const step = "{ add: { a: { sql: now() }, b: { cel: now() }, c: { sql: CURRENT_DATE } } }";
    expect(await through(step, "{}", { now: Date.parse("2026-01-05T10:00:00.250Z") })).toBe(
      '{"a":"2026-01-05T10:00:00.25Z","b":"2026-01-05T10:00:00.25Z","c":"2026-01-05"}',
    );
  });

  test("give what JSON lacks as text, and read the key and headers", async () => {
    const cel = "{1: duration('90s'), '__proto__': b'ab', 'k': key, 'h': headers.tenant}";
    const given = message("{}", { key: "7", headers: [["tenant", "t"]] });
    expect(await through([{ add: { a: { cel } } }], "{}", { message: given })).toBe(
      '{"a":{"1":"90s","__proto__":"YWI=","k":"7","h":"t"}}',
    );
  });

  test("know the names and types that earlier steps gave", async () => {
    const steps = `{ rename: { items: lines } }, { convert: { qty: integer } },
      { add: { sum: { sql: SUM(lines.price) * QTY }, odd: { cel: message.qty % 2 } } },
      { select: [sum, odd] }, { filter: { sql: sum > odd } }`;
    expect(await through(steps, '{"qty":"3","items":[{"price":0.1},{"price":0.7}]}', options)).toBe(
      '{"sum":2.4,"odd":1}',
    );
  });

  test("may name a field that only one version has", async () => {
    const later = contract("orders", { note: { type: "string" } }, { version: "1.1.0" });
    const pinned = message("{}", { headers: [["weir-contract-version", "1.0.0"]] });
    const step = `{ add: { a: { sql: "COALESCE(note, qty)" } } }`;
    expect(
      await through(step, '{"qty":"1"}', {
        contracts: [ORDERS, later],
        message: { headers: pinned.headers },
      }),
    ).toBe('{"qty":"1","a":"1"}');
  });

  test("bind parameters as values", async () => {
    const params = { day: "x' OR '1'='1", least: "2" };
    const steps = [
      { filter: { sql: "n >= :least::int AND d <> :day" } },
      { add: { s: { sql: "':day ' || :day" }, c: { cel: "int(params.least) + size(params['day'])" } } },
      { select: ["s", "c"] },
    ];
    expect(await through(steps, '{"n":2,"d":"y"}', { params })).toBe(`{"s":":day x' OR '1'='1","c":14}`);
  });

  test("refuse a parameter's value that does not fit, unless it has none yet", async () => {
    const route = "transforms: [{ filter: { sql: n > CAST(:least AS INT) } }]";
    expect(await refusalOf(route, { params: { least: "many" } })).toMatch(/^weir.yaml:6:44 {2}filter: /);
    expect(await refusalOf(route, { params: { least: undefined } })).toBe("it loaded");
    expect(await refusalOf(route, { params: { laest: "1" } })).toBe(
      'weir.yaml:6:44  filter: "least" is not a parameter. Did you mean "laest"?',
    );
  });

  test.each([
    ["- filter: { sql: qyt = '1' }", '8:22  filter: the schema has no field "qyt". Did you mean "qty"?'],
    ["- filter: { sql: qty > 1 }", "8:28  filter: > cannot take text and a number. Convert one with CAST"],
    ["- filter: { cel: message.qty }", "8:30  filter: a filter needs bool, not string"],
    [
      "- add: { a: { sql: now() - at } }",
      "8:30  add: JSON has no interval. Take its seconds, with EXTRACT(EPOCH FROM …)",
    ],
    [
      "- add: { a: { cel: params.day } }",
      `8:31  add: "day" is not a parameter. Only a pipeline's params are.`,
    ],
    [
      "- rename: { qty: qt }\n- add: { a: { cel: message.qty } }",
      '9:32  add: the earlier steps leave no field "qty". Did you mean "qt"?',
    ],
    ["- select: [at]\n- convert: { qty: integer }", '9:18  convert: the earlier steps leave no field "qty".'],
    [
      "- drop: [itmes]",
      '8:14  drop: the contract has no field "itmes". Did you mean "items"? If not, declare it there.',
    ],
    ["- drop: [items.price]", "8:14  drop: items is not an object. For each item, write items[].price."],
    ["- drop: ['items[]']", "8:14  drop: name the list, or a field of its items."],
    [
      "- drop: ['items[0]']",
      `8:14  routes[0].transforms[0].drop[0] must be a field's path, such as address.city, items[].sku or ["a.b"].`,
    ],
    ["- rename: { 'items[].price': p }", "8:34  rename: a field cannot move into or out of a list's items."],
    [
      "- rename: { u: v, u.a: w }",
      "8:28  rename: u moves in this step too. Rename one of them in a step of its own.",
    ],
    ["- renam: { a: b }", '8:7  unknown key "renam". Did you mean "rename"?'],
    [
      "- { drop: [a], select: [b] }",
      "8:7  routes[0].transforms[0] must have exactly one of rename, add, default, convert, filter, select, drop, function. Start each step with a dash.",
    ],
    ["- convert: { qty: int }", "8:23  routes[0].transforms[0].convert.qty must be string, integer, number"],
    [
      "- add: { a: { app: crm } }",
      "must have one of sql, cel and value. A constant mapping is written { value: { … } }.",
    ],
    [
      "- filter: qty = '1'",
      "8:15  routes[0].transforms[0].filter must name its language, as { sql: … } or { cel: … }.",
    ],
  ])("%s is refused at load", async (steps, cause) => {
    expect(await refusalOf(`contract: orders\ntransforms:\n${steps}`, options)).toContain(cause);
  });

  test("a field that the contract does not declare can be dropped", async () => {
    expect(await through("{ drop: [debug] }", '{"debug":1}', options)).toBe("{}");
  });

  test("a contract's rule has no parameters", async () => {
    const contracts = [{ ...ORDERS, rules: [{ name: "r", sql: "qty = :n" }] }];
    expect(await refusalOf("contract: orders", { contracts })).toContain(
      "a contract's rule has no parameters",
    );
  });
});

test.each(["now()", "uuid()", "CURRENT_DATE", "upper(name)", "price * quantity", "a || ' ' || b"])(
  "%s is not stored as a constant by mistake",
  async (text) => {
    const written = JSON.stringify(text);
    for (const kind of ["add", "default"])
      expect(await refusalOf({ transforms: [{ [kind]: { a: text } }] })).toContain(
        `Write { sql: ${written} }`,
      );
    expect(await through([{ add: { a: { value: text } } }], "{}")).toBe(`{"a":${written}}`);
  },
);

test.each(["Acme (Europe)", "file(s)", "n/a", "now", "a - b", "constructor(x)"])(
  "%s is a constant",
  async (a) => {
    expect(await through([{ add: { a } }], "{}")).toBe(JSON.stringify({ a }));
  },
);
