// Pairs of schemas and of whole contracts. Most are one edit apart, since two unrelated ones nearly always break.
import fc from "fast-check";
import { schemas } from "../enforcer/generated.js";

const ONE = ["items", "not", "if", "then", "else", "contains", "additionalProperties", "propertyNames"];
const MANY = [
  "properties",
  "patternProperties",
  "dependentSchemas",
  "allOf",
  "anyOf",
  "oneOf",
  "prefixItems",
];

function subschemas(schema) {
  if (typeof schema !== "object" || Array.isArray(schema)) return [];
  const inner = [
    ...ONE.map((name) => schema[name]),
    ...MANY.flatMap((name) => Object.values(schema[name] ?? {})),
  ];
  return [schema, ...inner.flatMap(subschemas)];
}

/** Somewhere in the schema, drops a keyword, shifts a number or adds keywords. */
function edited(schema, { place, choice, how, more }) {
  const copy = structuredClone(schema);
  const places = subschemas(copy);
  const target = places[place % places.length];
  if (!target) return more;
  const name = Object.keys(target)[choice % Object.keys(target).length];
  if (how === "add") Object.assign(target, more);
  else if (how === "shift" && /^(min|max)/.test(name)) target[name] += 1;
  else delete target[name];
  return copy;
}

export function schemaPairs(version) {
  const edit = fc.record({
    place: fc.nat(),
    choice: fc.nat(),
    how: fc.constantFrom("drop", "shift", "add"),
    more: schemas(version, 1),
  });
  const near = fc.tuple(schemas(version, 2), edit).map(([schema, how]) => [schema, edited(schema, how)]);
  return fc.oneof(
    { arbitrary: near, weight: 4 },
    { arbitrary: fc.tuple(schemas(version, 1), schemas(version, 1)), weight: 1 },
  );
}

const maybe = (...options) => fc.constantFrom(undefined, undefined, ...options);
const COERCIONS = [
  "string",
  "integer",
  "float",
  "boolean",
  "list",
  "lowercase",
  "uppercase",
  "stripped_string",
];

const scalarField = fc
  .tuple(
    fc.constantFrom(
      ...[{}, { type: "integer" }, { type: "number", minimum: 0 }, { type: ["number", "null"], maximum: 2 }],
      ...[
        { type: "string" },
        { type: "string", minLength: 2 },
        { type: "string", maxLength: 1 },
        { type: "boolean" },
      ],
      ...[
        { enum: ["a", "b"] },
        { enum: ["A", 1] },
        { type: "string", pattern: "^[a-z]+$" },
        { format: "email" },
      ],
    ),
    fc.oneof(
      fc.constant(undefined),
      maybe(...COERCIONS.map((name) => `coerce_to_${name}`), "coerce_empty_to_null", [
        "coerce_to_stripped_string",
        "coerce_to_lowercase",
      ]),
    ),
    fc.oneof(fc.constant(undefined), maybe(1, "a", "1")),
  )
  .map(([schema, coercion, fallback]) => ({ ...schema, coercion, default: fallback }));
const field = fc.oneof(
  { arbitrary: scalarField, weight: 4 },
  fc.record({
    type: fc.constant("array"),
    items: scalarField,
    uniqueItems: maybe(true),
    coercion: maybe("coerce_to_list"),
  }),
  fc.record({
    type: fc.constant("object"),
    properties: fc.record({ a: scalarField }),
    required: maybe(["a"]),
    default: maybe({}),
  }),
);

const SQL = [
  ...[
    "n >= 0",
    "n > 1",
    "2 > n",
    "n = 1",
    "n <> 1",
    "n BETWEEN 0 AND 1.5",
    "n IN (1, 2)",
    "n IS NULL",
    "n <= m",
    "m < n",
  ],
  ...[
    "n + m > 2",
    "1 / n > 0",
    "s = 'a'",
    "s IN ('a', 'A')",
    "LENGTH(s) <= 1",
    "s ~ '^a'",
    "s LIKE 'a%'",
    "a IS NOT NULL",
    "a = 1",
    "a = 'a'",
  ],
];
const CEL = [
  ...[
    "message.n >= 0",
    "message.n > -1",
    "message.n == 1",
    "has(message.n)",
    "message.n <= message.m",
    "message.n != null",
  ],
  ...[
    "message.n in [1, 2]",
    "size(message.s) > 1",
    "message.s != 'a'",
    "message.s.matches('^a')",
    "has(message.a)",
    "message.a == 1",
  ],
  "message.s.startsWith('a')",
];
function expression(atoms, and, or, not) {
  const atom = fc.constantFrom(...atoms);
  const operand = fc.oneof(
    atom,
    atom,
    atom.map((text) => `${not}(${text})`),
  );
  const pair = fc.tuple(operand, fc.constantFrom(and, or), operand).map((parts) => parts.join(" "));
  return fc.oneof(
    operand,
    pair,
    pair.map((text) => `${not}(${text})`),
  );
}
const rule = fc.oneof(
  fc.constant(undefined),
  expression(SQL, "AND", "OR", "NOT ").map((sql) => ({ name: "r", sql })),
  expression(CEL, "&&", "||", "!").map((cel) => ({ name: "r", cel })),
);

const PARTS = {
  a: field,
  b: field,
  n: fc.constantFrom(
    { type: "integer" },
    { type: ["number", "null"] },
    { type: "number", default: 1 },
    { type: "integer", coercion: "coerce_to_integer" },
  ),
  s: fc.constantFrom(
    { type: "string" },
    { enum: ["a", "b", null] },
    { type: "string", coercion: "coerce_to_lowercase" },
  ),
  required: fc.subarray(["a", "n", "s"]),
  others: maybe(false, { type: "string" }, { coercion: "coerce_to_integer", minimum: 1 }),
  maxProperties: maybe(3),
  strict: fc.boolean(),
  formats: maybe("annotate"),
  defaults: fc.constantFrom("apply", "apply", "ignore"),
  lifecycle: maybe(
    { state_field: "s", states: { a: { required: ["n"] } } },
    { state_field: "s", states: { b: { optional: ["a"] } } },
  ),
  rule,
};

const contractOf = ({ a, b, n, s, required, others, maxProperties, rule, ...options }) =>
  JSON.parse(
    JSON.stringify({
      name: "pair",
      ...options,
      schema: {
        type: "object",
        required,
        maxProperties,
        additionalProperties: others,
        properties: { a, b, n, m: { type: "number" }, s },
      },
      rules: rule ? [rule] : [],
    }),
  );

export const contractPairs = fc
  .tuple(
    fc.record(PARTS),
    fc.record(PARTS),
    fc.uniqueArray(fc.constantFrom(...Object.keys(PARTS), "a", "rule", "rule"), {
      minLength: 1,
      maxLength: 2,
    }),
  )
  .map(([first, second, names]) =>
    [first, { ...first, ...Object.fromEntries(names.map((name) => [name, second[name]])) }].map(contractOf),
  );

const scalar = fc.constantFrom(
  null,
  true,
  -1,
  0,
  1,
  2,
  3,
  1.5,
  "",
  " ",
  "a",
  "A",
  " a",
  "b",
  "ab",
  "ß",
  "1",
  "true",
  "A@example.com",
);
const member = fc.oneof(
  { arbitrary: scalar, weight: 4 },
  fc.array(scalar, { maxLength: 2 }),
  fc.record({ a: scalar, c: scalar }, { requiredKeys: [] }),
);
const number = fc.constantFrom(-1, 0, 1, 2, 3, 1.5, null, "1");

export const messages = fc
  .record({
    a: member,
    b: member,
    n: number,
    m: fc.constantFrom(0, 1, 2),
    s: fc.constantFrom("a", "b", "A", "ab", null),
    c: scalar,
  })
  .chain((whole) => fc.subarray(Object.entries(whole)).map(Object.fromEntries));
