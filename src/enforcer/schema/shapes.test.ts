import { describe, expect, it } from "vitest";
import { compileSchema } from "../index.js";

const shapeOf = (schema) => compileSchema(schema).shape;

describe("a shape", () => {
  it.each([
    [{}, undefined],
    [{ enum: ["a", 1, null] }, ["string", "integer", "null"]],
    [{ type: "number", enum: [1, 2] }, ["number"]],
    [{ allOf: [{ type: ["number", "null"] }, { type: "integer" }] }, ["integer"]],
    [{ anyOf: [{ type: "integer" }, { type: "number" }, { type: "null" }] }, ["number", "null"]],
    [{ anyOf: [{ type: "integer" }, {}] }, undefined],
    [{ not: { type: "string" } }, undefined],
  ])("of %j has the types %j", (schema, types) => {
    expect(shapeOf(schema).types).toEqual(types);
  });

  it("merges fields over references and branches", () => {
    const shape = shapeOf({
      $defs: { base: { properties: { at: { type: "string", format: "date" } }, required: ["id"] } },
      $ref: "#/$defs/base",
      oneOf: [
        { properties: { v: { type: "string" }, at: { minLength: 1 } } },
        { properties: { v: { type: "integer" } } },
      ],
    });
    expect(shape.fieldNames).toEqual(["at", "id", "v"]);
    expect(shape.field("at")).toMatchObject({ types: ["string"], format: "date" });
    expect(shape.field("v").types).toEqual(["string", "integer"]);
    expect(shape.field("id").types).toBeUndefined();
    expect([shape.field("other"), shape.item()]).toEqual([undefined, undefined]);
  });

  it("gives other keys their schema's shape, unless they are forbidden", () => {
    expect(shapeOf({ additionalProperties: { type: "integer" } }).field("any").types).toEqual(["integer"]);
    expect(shapeOf({ additionalProperties: false }).field("any")).toBeUndefined();
  });

  it("follows recursion as far as it is asked", () => {
    const shape = shapeOf({ properties: { n: { type: "integer" }, kids: { items: { $ref: "#" } } } });
    expect(shape.field("kids").item().field("kids").item().field("n").types).toEqual(["integer"]);
  });

  it("knows where personal data is", () => {
    const shape = shapeOf({
      properties: { id: {}, users: { items: { pii: true, properties: { name: {} } } } },
    });
    const places = [
      shape,
      shape.field("id"),
      shape.field("users"),
      shape.field("users").item().field("name"),
    ];
    expect(places.map(({ pii, holdsPii }) => [pii, holdsPii])).toEqual([
      [false, true],
      [false, false],
      [false, true],
      [true, true],
    ]);
  });
});
