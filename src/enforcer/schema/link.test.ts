import { describe, expect, it } from "vitest";
import { accepts, faultsOf, lines, problemsOf } from "../../../test/enforcer/outcomes.js";
import { compileSchema, externalReferences } from "../index.js";

const annotate = { unknownKeywords: "annotate" };

describe("a schema is refused", () => {
  it("with its document, place and cause", () => {
    const schema = { properties: { name: { minLenght: 1 } } };
    const message = 'unknown keyword "minLenght". Did you mean "minLength"?';
    expect(problemsOf(schema, { uri: "order.yaml" })).toEqual([
      { uri: "order.yaml", path: ["properties", "name", "minLenght"], atKey: true, message },
    ]);
    expect(() => compileSchema(schema, { uri: "order.yaml" })).toThrow(
      `order.yaml properties.name.minLenght: ${message}`,
    );
  });

  it.each([
    [7, "/ a schema must be an object or a boolean, not an integer"],
    [{ owner: "x" }, '/owner unknown keyword "owner". Keys of your own must start with "x-".'],
    [{ nullable: true }, '/nullable "nullable" is not a keyword of draft 2020-12. Add "null" to "type".'],
    [{ minLength: -1 }, '/minLength "minLength" must be at least 0, but is -1'],
    [{ required: true }, '/required "required" must be an array, not a boolean'],
    [
      { properties: { a: "string" } },
      '/properties/a "properties.a" must be an object or a boolean, not a string',
    ],
    [
      { items: [{}] },
      '/items "items" must be an object or a boolean, not an array. Use "prefixItems" for a tuple',
    ],
    [{ type: "strng" }, /^\/type "type" must be one of .*Did you mean "string"\?$/],
    [{ type: ["string", null] }, /^\/type\/1 .* but is null\. Write "null" in quotes$/],
    [{ format: "emial" }, '/format unknown format "emial". Did you mean "email"?'],
    [{ pattern: "(" }, /^\/pattern the pattern "\(" cannot be used: ./],
    [{ patternProperties: { "[": {} } }, /^\/patternProperties\/\[ the pattern "\[" cannot be used: ./],

    [{ pii: "yes" }, '/pii "pii" must be true or false'],
    [
      { coercion: "coerce_to_integr" },
      '/coercion unknown coercion "coerce_to_integr". Did you mean "coerce_to_integer"?',
    ],
    [{ coercion: "constructor" }, '/coercion unknown coercion "constructor".'],
    [
      { validations: { is_emial: null } },
      '/validations/is_emial unknown validation "is_emial". Did you mean "is_email"?',
    ],
    [{ validations: { min_length: {} } }, /^\/validations\/min_length min_length: .*threshold/],
    [
      { error_message: { minimun: "x" } },
      '/error_message/minimun no violation has the code "minimun". Did you mean "minimum"?',
    ],
    [
      { $defs: { order: {} }, $ref: "#/$defs/ordr" },
      '/$ref cannot resolve "#/$defs/ordr": there is no "ordr". Did you mean "order"?',
    ],
    [{ $ref: "#/constructor" }, '/$ref cannot resolve "#/constructor": there is no "constructor".'],
    [{ $ref: "#top" }, '/$ref cannot resolve "#top": there is no such anchor.'],
    [
      { $defs: { unused: { $ref: "a.json" } } },
      '/$defs/unused/$ref cannot resolve "a.json": no schema was supplied for a.json',
    ],
    [{ $defs: { a: { $anchor: "x" }, b: { $anchor: "x" } } }, '/$defs/b two schemas are both named "x"'],
    [
      { anyOf: [{ $ref: "#" }] },
      '/anyOf/0/$ref "$ref" leads back to itself without stepping into a property or an item',
    ],
    [
      { $schema: "http://json-schema.org/draft-03/schema#" },
      /^\/\$schema .* is not draft 4, 6, 7, 2019-09 or 2020-12/,
    ],
  ])("for %j", (schema, problem) => {
    expect(lines(problemsOf(schema))).toEqual([
      typeof problem === "string" ? problem : expect.stringMatching(problem),
    ]);
  });

  it("for all its problems at once", () => {
    expect(problemsOf({ minimum: "1", tpye: "x", items: { $ref: "#/no" } })).toHaveLength(3);
  });

  it("when it holds itself, or chains too many references", () => {
    const cyclic = { properties: {} };
    Object.assign(cyclic.properties, { a: cyclic, b: cyclic });
    expect(problemsOf(cyclic)[0].message).toMatch(/nested more than 512 deep, or holds itself/);
    const $defs = Object.fromEntries(
      Array.from({ length: 20_000 }, (_, n) => [n, { $ref: `#/$defs/${n + 1}` }]),
    );
    expect(problemsOf({ $defs: { ...$defs, 20000: {} } })[0].message).toMatch(/chain of more than 500/);
  });
});

it("warns of a real keyword that has no effect where it stands", () => {
  const schema = {
    definitions: { a: { then: {} } },
    $ref: "#/definitions/a",
    description: "fine",
    minimum: 1,
  };
  expect(lines(compileSchema(schema, { draft: "7" }).warnings)).toEqual([
    '/minimum draft 7 ignores "minimum" beside "$ref". Put the reference in "allOf"',
    '/definitions/a/then "then" has no effect without "if"',
  ]);
});

describe("unknown keywords as annotations", () => {
  it("warn only of a near miss", () => {
    const { warnings, check } = compileSchema(
      { owner: "x", tsAdditionalProperties: false, minLenght: 3, format: "sku" },
      annotate,
    );
    expect(lines(warnings)).toEqual([
      '/minLenght unknown keyword "minLenght". Did you mean "minLength"?',
      '/format unknown format "sku".',
    ]);
    expect(check("a").findings).toEqual([]);
  });

  it("are the rule in a document that is only referred to", () => {
    const { warnings } = compileSchema(
      { $ref: "a.json" },
      { schemas: { "a.json": { owner: "x", tpye: "string" } } },
    );
    expect(warnings).toMatchObject([{ uri: "a.json", path: ["tpye"] }]);
  });

  it("never include x- keys", () => {
    expect(compileSchema({ "x-type": { $ref: "nowhere" } }).warnings).toEqual([]);
  });
});

describe("other documents", () => {
  const uri = "file:///contracts/orders/1.0.0.yaml";
  const shared = "file:///contracts/shared.json";

  it("are reached by relative references, and back", () => {
    const schemas = { [shared]: { Money: { properties: { order: { $ref: "orders/1.0.0.yaml" } } } } };
    const schema = { required: ["id"], properties: { total: { $ref: "../shared.json#/Money" } } };
    expect(faultsOf(schema, { id: 1, total: { order: {} } }, { uri, schemas })).toEqual([
      "total.order.id required",
    ]);
  });

  it("are checked where they are used, and only there", () => {
    const schemas = { [shared]: { $defs: { good: { type: "string" }, bad: { minimum: "1" } } } };
    expect(accepts({ $ref: "../shared.json#/$defs/good" }, "a", { uri, schemas })).toBe(true);
    expect(problemsOf({ $ref: "../shared.json#/$defs/bad" }, { uri, schemas })).toMatchObject([
      { uri: shared, path: ["$defs", "bad", "minimum"] },
    ]);
  });

  it("are found by their $id", () => {
    const schemas = { "a.json": { $id: "https://example.com/name", type: "string" } };
    expect(faultsOf({ $ref: "https://example.com/name" }, 1, { schemas })).toEqual(["$ type"]);
  });

  it("are listed, without what is internal, built in, or only data", () => {
    const schema = {
      $schema: "https://json-schema.org/draft/2020-12/schema",
      $defs: { inner: { $id: "https://example.com/inner", $ref: "beside.json" } },
      properties: {
        const: { $ref: "../shared.json#/a" },
        $ref: { $ref: "../shared.json#/b" },
        own: { $ref: "https://example.com/inner" },
        meta: { $ref: "http://json-schema.org/draft-07/schema#" },
      },
      examples: [{ $ref: "data.json" }],
      Loose: { properties: { enum: { $ref: "loose.json" } } },
    };
    expect(externalReferences(schema, uri)).toEqual([
      "https://example.com/beside.json",
      shared,
      "file:///contracts/orders/loose.json",
    ]);
  });
});

describe("a meta-schema of the user's", () => {
  const $schema = "https://example.com/meta";
  const official = "https://json-schema.org/draft/2020-12/schema";

  it("is enforced on the schema", () => {
    const schemas = {
      [$schema]: { $schema: official, $dynamicAnchor: "meta", $ref: official, required: ["title"] },
    };
    expect(lines(problemsOf({ $schema, title: "Order", items: {} }, { schemas }))).toEqual([
      '/items "items.title" is required',
    ]);
  });

  it("may not require an unknown vocabulary", () => {
    const schemas = { [$schema]: { $schema: official, $vocabulary: { "https://example.com/vocab": true } } };
    expect(problemsOf({ $schema }, { schemas })[0].message).toMatch(
      /requires the vocabulary https:\/\/example.com\/vocab/,
    );
  });
});
