import { describe, expect, it } from "vitest";
import { accepts, faultsOf, lines, problemsOf } from "../../../test/enforcer/outcomes.js";
import { compileSchema, externalReferences } from "../index.js";

/** Rows of a name, a schema, values that pass and values that fail. */
function holds($schema, rows) {
  it.each(rows)("%s", (_, schema, valid, invalid) => {
    const { check } = compileSchema({ $schema, ...schema }, { unknownKeywords: "annotate" });
    expect(valid.filter((value) => check(value).findings.length > 0)).toEqual([]);
    expect(invalid.filter((value) => check(value).findings.length === 0)).toEqual([]);
  });
}

const integer = { type: "integer" };

describe("draft 4", () => {
  holds("http://json-schema.org/draft-04/schema#", [
    [
      "has exclusive bounds as flags",
      { minimum: 0, exclusiveMinimum: true, maximum: 2, exclusiveMaximum: false },
      [1, 2],
      [0, 3],
    ],
    [
      "names schemas with id",
      { definitions: { a: { id: "#a", ...integer } }, items: { $ref: "#a" } },
      [[1]],
      [["a"]],
    ],
    ["has no const", { const: 1 }, [2], []],
  ]);
});

describe("draft 6", () => {
  holds("http://json-schema.org/draft-06/schema#", [
    ["has exclusive bounds as numbers", { exclusiveMinimum: 0, exclusiveMaximum: 2 }, [1], [0, 2]],
    ["has const", { const: { a: [1] } }, [{ a: [1] }], [{ a: [true] }, null]],
    ["has contains, without bounds", { contains: integer, minContains: 2 }, [["a", 1], "a"], [[], ["a"]]],
    ["has propertyNames", { propertyNames: { maxLength: 1 } }, [{ a: 1 }], [{ ab: 1 }]],
    ["has boolean schemas", { properties: { a: true, b: false } }, [{ a: 1 }], [{ b: 1 }]],
    ["has tuples in items", { items: [integer], additionalItems: false }, [[], [1]], [["a"], [1, 2]]],
    [
      "has both kinds of dependencies",
      { dependencies: { a: ["b"], c: { required: ["d"] }, e: [] } },
      [{ a: 1, b: 1 }, { e: 1 }],
      [{ a: 1 }, { c: 1 }],
    ],
    [
      "names schemas with $id",
      { definitions: { a: { $id: "#a", ...integer } }, items: { $ref: "#a" } },
      [[1]],
      [["a"]],
    ],
    [
      "ignores what is beside $ref",
      { definitions: { a: integer }, items: { $ref: "#/definitions/a", minimum: 5 } },
      [[1]],
      [["a"]],
    ],
    ["has no if", { if: true, then: false }, [1], []],
    [
      "can refer to its meta-schema",
      { $ref: "http://json-schema.org/draft-06/schema#" },
      [integer],
      [{ type: 1 }],
    ],
  ]);

  it("refuses draft 4's flags", () => {
    expect(lines(problemsOf({ minimum: 0, exclusiveMinimum: true }, { draft: "6" }))).toEqual([
      '/exclusiveMinimum "exclusiveMinimum" must be a number, not a boolean',
    ]);
  });
});

describe("draft 2019-09", () => {
  const tree = (anchored) => ({
    $id: "tree",
    $recursiveAnchor: anchored,
    properties: { kids: { items: { $recursiveRef: "#" } } },
  });
  const named = (outer, inner) => ({
    $id: "https://example.com/named",
    $recursiveAnchor: outer,
    $defs: { tree: tree(inner) },
    $ref: "tree",
    required: ["name"],
  });
  const namelessKid = { name: 1, kids: [{}] };
  const node = { $id: "node", $recursiveAnchor: true, additionalProperties: { $recursiveRef: "#" } };
  const via = ($id, type) => ({ $id, $recursiveAnchor: true, $ref: "node", type: ["object", type] });

  holds("https://json-schema.org/draft/2019-09/schema", [
    ["applies what is beside $ref", { $defs: { a: integer }, $ref: "#/$defs/a", minimum: 5 }, [5], [1, "a"]],
    ["has $anchor", { $defs: { a: { $anchor: "a", ...integer } }, $ref: "#a" }, [1], ["a"]],
    [
      "recurses to the outermost anchor",
      named(true, true),
      [{ name: 1, kids: [{ name: 1 }] }],
      [namelessKid],
    ],
    ["recurses statically without an outer anchor", named(false, true), [namelessKid], [{}]],
    ["recurses statically without an inner anchor", named(true, false), [namelessKid], [{}]],
    [
      "recurses by the path taken",
      {
        $id: "https://example.com/root",
        $defs: { node },
        properties: { a: via("a", "integer"), b: via("b", "string") },
      },
      [{ a: { x: 1 }, b: { x: "s" } }],
      [{ a: { x: "s" } }, { b: { x: 1 } }],
    ],
    ["has dependentRequired", { dependentRequired: { a: ["b"] } }, [{ b: 1 }, { a: 1, b: 1 }], [{ a: 1 }]],
    [
      "has dependentSchemas",
      { dependentSchemas: { a: { maxProperties: 1 } } },
      [{ b: 1, c: 1 }],
      [{ a: 1, b: 1 }],
    ],
    [
      "bounds contains",
      { contains: integer, minContains: 2, maxContains: 3 },
      [[1, "a", 2]],
      [[1], [1, 2, 3, 4]],
    ],
    ["lets contains match nothing", { contains: false, minContains: 0 }, [[], [1]], []],
    ["has no prefixItems", { prefixItems: [false] }, [[1]], []],
    ["has no $dynamicRef", { $defs: { no: false }, $dynamicRef: "#/$defs/no" }, [1], []],
    [
      "evaluates a tuple's items",
      { allOf: [{ items: [true] }], unevaluatedItems: integer },
      [["a", 1]],
      [["a", "b"]],
    ],
    [
      "evaluates additionalItems",
      { allOf: [{ items: [true], additionalItems: true }], unevaluatedItems: false },
      [[1, 2]],
      [],
    ],
    [
      "evaluates nothing by additionalItems alone",
      { additionalItems: true, unevaluatedItems: false },
      [[]],
      [[1]],
    ],
    ["evaluates nothing by contains", { contains: integer, unevaluatedItems: false }, [], [[1]]],
    [
      "evaluates the keys of passing branches only",
      {
        anyOf: [{ properties: { a: integer } }, { properties: { b: integer } }],
        unevaluatedProperties: false,
      },
      [{ a: 1, b: 1 }],
      [{ a: 1, b: "s" }, { c: 1 }],
    ],
    [
      "evaluates keys through $recursiveRef",
      {
        $id: "https://example.com/closed",
        $recursiveAnchor: true,
        $defs: { tree: tree(true) },
        $ref: "tree",
        unevaluatedProperties: false,
      },
      [{ kids: [{ kids: [] }] }],
      [{ kids: [{ kidz: [] }] }],
    ],
    [
      "can refer to its meta-schema",
      { $ref: "https://json-schema.org/draft/2019-09/schema" },
      [{ $defs: { a: integer } }],
      [{ $defs: { a: { type: 1 } } }],
    ],
  ]);

  it("leaves out the vocabularies that a meta-schema does", () => {
    const vocab = "https://json-schema.org/draft/2019-09/vocab";
    const meta = {
      $schema: "https://json-schema.org/draft/2019-09/schema",
      $vocabulary: { [`${vocab}/core`]: true, [`${vocab}/applicator`]: true },
    };
    const options = { schemas: { "https://example.com/meta": meta }, unknownKeywords: "annotate" };
    const schema = {
      $schema: "https://example.com/meta",
      properties: { a: { minimum: 5 } },
      unevaluatedProperties: false,
    };
    expect(faultsOf(schema, { a: 1, b: 1 }, options)).toEqual(["b unexpected_key"]);
  });
});

describe("OpenAPI", () => {
  const component = (name) => ({ $ref: `#/components/schemas/${name}` });
  const pets = {
    Base: { type: "object", required: ["kind"], discriminator: { propertyName: "kind" } },
    Cat: { allOf: [component("Base"), { properties: { lives: integer } }] },
    Dog: { allOf: [component("Base"), { properties: { bark: integer } }] },
    Pet: {
      oneOf: [component("Cat"), component("Dog")],
      discriminator: { propertyName: "kind", mapping: { dog: "Dog" } },
    },
  };
  const api = (openapi, name, schemas) => [
    { $ref: `api.yaml#/components/schemas/${name}` },
    { schemas: { "api.yaml": { openapi, components: { schemas } } } },
  ];

  it("3.0 has nullable, flags for bounds, and its own annotations", () => {
    const Age = {
      ...integer,
      nullable: true,
      minimum: 0,
      exclusiveMinimum: true,
      example: 3,
      format: "int32",
    };
    const { check, warnings } = compileSchema(...api("3.0.3", "Age", { Age }));
    expect([null, 1, 0, 2 ** 31].map((value) => check(value).findings[0]?.code)).toEqual([
      undefined,
      undefined,
      "exclusiveMinimum",
      "format",
    ]);
    expect(warnings).toEqual([]);
  });

  it("warns of a nullable that has no effect", () => {
    const warnings = (...args) => compileSchema(...api(...args)).warnings.map(({ message }) => message);
    expect(warnings("3.0.3", "A", { A: { nullable: true } })).toEqual([
      '"nullable" has no effect without "type" beside it',
    ]);
    expect(warnings("3.1.0", "A", { A: { nullable: true } })).toEqual([
      '"nullable" is not a keyword of OpenAPI 3.1. Add "null" to "type".',
    ]);
  });

  it.each(["3.0.3", "3.1.0"])(
    "%s lets the discriminator choose, where both branches would match",
    (version) => {
      const [schema, options] = api(version, "Pet", pets);
      expect(accepts(schema, { kind: "Cat", lives: 9 }, options)).toBe(true);
      expect(faultsOf(schema, { kind: "dog", bark: "loud" }, options)).toEqual(["bark type"]);
      expect(faultsOf(schema, { kind: "Dog" }, options)).toEqual(["kind enum"]);
      expect(faultsOf(schema, {}, options)).toEqual(["kind required"]);
      expect(faultsOf(schema, 1, options)).toEqual(["$ type"]);
      expect(faultsOf(schema, { kind: "Cat", bark: 1 }, { ...options, strict: true })).toEqual([
        "bark unexpected_key",
      ]);
    },
  );

  it("tries every branch when one has no name to be chosen by", () => {
    const schema = {
      oneOf: [{ required: ["a"] }, { required: ["b"] }],
      discriminator: { propertyName: "kind" },
    };
    expect(accepts(schema, { kind: "x", a: 1 }, { draft: "openapi-3.1" })).toBe(true);
  });

  it("is no schema as a whole, but its references can be listed", () => {
    const document = {
      openapi: "3.1.0",
      components: { schemas: { A: { $ref: "a.yaml" }, ...pets }, responses: { B: { $ref: "b.yaml" } } },
    };
    expect(problemsOf(document)[0].message).toMatch(/^this is an OpenAPI document/);
    expect(externalReferences(document, "file:///api.yaml")).toEqual(["file:///a.yaml"]);
  });
});
