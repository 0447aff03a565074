// Random schemas and values over one small set of keys and constants, so that they often meet.
import fc from "fast-check";

const key = fc.constantFrom("a", "b", "c", "ab");
const keys = fc.uniqueArray(key, { minLength: 1, maxLength: 2 });
const scalar = fc.constantFrom(null, true, false, -1, 0, 1, 2, 3, 1.5, "", "a", "b", "ab", "😀");
const small = fc.integer({ min: 0, max: 3 });
const pattern = fc.constantFrom("^a", "b$", "^.$");
const type = fc.constantFrom("null", "boolean", "integer", "number", "string", "array", "object");
const byKey = (member, names = key) => fc.dictionary(names, member, { maxKeys: 3, noNullPrototype: true });

export function values(depth = 3) {
  if (depth === 0) return scalar;
  const inner = values(depth - 1);
  return fc.oneof(scalar, fc.array(inner, { maxLength: 3 }), byKey(inner), byKey(inner));
}

/** Groups of keywords that go together. `inner` judges the same value, and `member` one inside it. */
function groups(version, inner, member) {
  const list = (schema) => fc.array(schema, { minLength: 1, maxLength: 3 });
  const rows = [
    [4, 2020, { type: fc.oneof(type, fc.uniqueArray(type, { minLength: 1, maxLength: 3 })) }],
    [4, 2020, { enum: fc.uniqueArray(scalar, { minLength: 1, maxLength: 4 }) }],
    [4, 2020, { minimum: small }],
    [4, 2020, { maximum: small }],
    [4, 4, { minimum: small, exclusiveMinimum: fc.boolean() }],
    [6, 2020, { exclusiveMaximum: small }],
    [6, 2020, { const: values(1) }],
    [4, 2020, { multipleOf: fc.constantFrom(0.5, 2, 3) }],
    ...["minLength", "maxLength", "minItems", "maxItems", "minProperties", "maxProperties"].map((name) => [
      4,
      2020,
      { [name]: small },
    ]),
    [4, 2020, { pattern }],
    [4, 2020, { uniqueItems: fc.boolean() }],
    [4, 2020, { required: keys }],
    [2019, 2020, { dependentRequired: byKey(keys) }],
  ];
  const applicators = (closing = fc.oneof(member, fc.constant(false))) => [
    [4, 2020, { properties: byKey(member) }],
    [4, 2020, { properties: byKey(member), required: keys }],
    [4, 2020, { properties: byKey(member), additionalProperties: closing }],
    [4, 2020, { patternProperties: byKey(member, pattern) }],
    [4, 2020, { additionalProperties: closing }],
    [6, 2020, { propertyNames: member }],
    [4, 7, { dependencies: byKey(fc.oneof(keys, inner)) }],
    [2019, 2020, { dependentSchemas: byKey(inner) }],
    [4, 2020, { items: member }],
    [4, 2019, { items: list(member), additionalItems: closing }],
    [2020, 2020, { prefixItems: list(member) }],
    [6, 2020, { contains: member }],
    [2019, 2020, { contains: member, minContains: small, maxContains: small }],
    ...["allOf", "anyOf", "oneOf", "anyOf", "oneOf"].map((name) => [4, 2020, { [name]: list(inner) }]),
    [4, 2020, { not: inner }],
    [7, 2020, { if: inner, then: inner, else: inner }],
    [2019, 2020, { unevaluatedProperties: closing }],
    [2019, 2020, { unevaluatedItems: closing }],
  ];
  return [...rows, ...(inner ? [...applicators(), ...applicators()] : [])]
    .filter(([since, until]) => since <= version && version <= until)
    .map(([, , keywords]) => fc.record(keywords, { noNullPrototype: true }));
}

export function schemas(version, depth = 3) {
  const inner = depth > 0 ? schemas(version, depth - 1) : undefined;
  const member =
    inner && fc.oneof({ arbitrary: inner, weight: 5 }, { arbitrary: fc.constant({ $ref: "#" }), weight: 1 });
  const group = fc.oneof(...groups(version, inner, member));
  const schema = fc.array(group, { minLength: 1, maxLength: 3 }).map((parts) => Object.assign({}, ...parts));
  return version === 4
    ? schema
    : fc.oneof({ arbitrary: schema, weight: 12 }, { arbitrary: fc.boolean(), weight: 1 });
}
