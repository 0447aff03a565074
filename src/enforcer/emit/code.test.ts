import fc from "fast-check";
import { expect, it } from "vitest";
import { compileSchema } from "../index.js";
import { evaluate, js } from "./code.js";

const PIECES = [
  '"',
  "'",
  "`",
  "\\",
  "${",
  "}",
  "]",
  ")",
  ";",
  "\n",
  "\u2028",
  "\0",
  "\ud800",
  "/*",
  "*/",
  "//",
  "</script>",
  "throw 1",
  "return true",
  "__proto__",
  "constructor",
  "value",
  "local0",
  "constant0",
  "~",
  "%",
  "#",
];
const hostile = fc
  .array(fc.oneof(fc.constantFrom(...PIECES), fc.string({ maxLength: 2 })), { maxLength: 5 })
  .map((pieces) => pieces.join(""));

it("gives back whatever is put into code, unchanged", () => {
  const anything = fc.oneof(
    hostile,
    fc.integer(),
    fc.double({ min: 1e-9 }),
    fc.bigInt(),
    fc.record({ parts: fc.array(hostile) }),
  );
  fc.assert(
    fc.property(anything, (value) => Object.is(evaluate(js`return ${value};`), value)),
    { seed: 1, numRuns: 1000 },
  );
});

it("keeps hostile names, values, patterns and messages as data", () => {
  const property = fc.property(hostile, hostile, (key, text) => {
    const literally = [...text].map((character) => `\\u{${character.codePointAt(0).toString(16)}}`).join("");
    const field = { const: text, enum: [text], pattern: `^${literally}$`, title: text, error_message: text };
    const schema = {
      $defs: { [key.toWellFormed()]: field },
      properties: {
        [key]: {
          $ref: `#/$defs/${encodeURIComponent(key.toWellFormed().replaceAll("~", "~0").replaceAll("/", "~1"))}`,
        },
      },
      required: [key],
      dependentRequired: { [key]: [key] },
      dependentSchemas: { [key]: { properties: { [key]: field } } },
      additionalProperties: false,
    };
    const { check } = compileSchema(schema, { strict: true });
    const outcome = (value) => check(value).findings.map(({ code, message }) => [code, message === text]);

    expect(outcome({ [key]: text })).toEqual([]);
    expect(outcome({})).toEqual([["required", true]]);
    expect(outcome({ [key]: `${text}!` })).toEqual([
      ["const", true],
      ["enum", true],
      ["pattern", true],
    ]);
    expect(outcome({ [key]: text, [`${key}!`]: 1 })).toEqual([["unexpected_key", false]]);
  });
  fc.assert(property, { seed: 2, numRuns: 400 });
});
