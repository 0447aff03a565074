const has = (text, ...keywords) => keywords.some((keyword) => text.includes(`"${keyword}":`));

/**
 * Where Ajv 8 gives another verdict than the specification's, which is `valid`. The comparison leaves out
 * what `mayAffect` picks from the JSON of a schema and a value, and the cases where Ajv throws. It avoids
 * the others by its options and its choice of values.
 */
export const AJV_DEPARTURES = [
  {
    what: "it divides in floating point",
    schema: { multipleOf: 0.01 },
    value: 19.99,
    valid: true,
  },
  {
    what: "it finds inherited keys",
    schema: { required: ["constructor"] },
    value: {},
    valid: false,
  },
  {
    what: "it applies keywords beside $ref in draft 7",
    draft: "7",
    schema: { definitions: { any: {} }, $ref: "#/definitions/any", minimum: 1 },
    value: 0,
    valid: true,
  },
  {
    what: "without allErrors, it skips contains for an array that is shorter than its tuple",
    options: { allErrors: false },
    schema: { prefixItems: [{ type: "string" }], contains: { type: "string" } },
    value: [],
    valid: false,
  },
  {
    what: "it lets an empty array pass contains when the array before it did",
    schema: { items: { contains: { const: 1 } } },
    value: [[1], []],
    valid: false,
    mayAffect: (text, value) => has(text, "contains") && value !== "[]" && value.includes("[]"),
  },
  {
    what: "it throws when patternProperties follows a branch that failed",
    schema: {
      patternProperties: { "^a": { type: "string" } },
      anyOf: [{ properties: { b: true }, required: ["b"] }],
    },
    value: { a: "x" },
    valid: false,
  },
  {
    what: "it takes contains to have evaluated every item",
    schema: { contains: { type: "string" }, unevaluatedItems: false },
    value: ["a", 1],
    valid: false,
    mayAffect: (text) => has(text, "unevaluatedItems") && has(text, "contains"),
  },
  {
    what: "it skips unevaluatedItems when no branch that passed evaluated an item",
    schema: { anyOf: [{ items: { type: "string" } }, { type: "array" }], unevaluatedItems: false },
    value: [1],
    valid: false,
    mayAffect: (text) =>
      has(text, "unevaluatedItems") && has(text, "anyOf", "oneOf", "if", "dependentSchemas"),
  },
  {
    what: "it counts the keys of an if that failed",
    schema: {
      if: { properties: { a: { type: "string" } } },
      then: { minProperties: 1 },
      unevaluatedProperties: false,
    },
    value: { a: 1 },
    valid: false,
    mayAffect: (text) => has(text, "unevaluatedProperties") && has(text, "if"),
  },
];
