import { describe, expect, test } from "vitest";
import { readJson } from "../../src/codec/json-reader.js";
import { FORMATS } from "../../src/enforcer/formats/index.js";
import { backtracksLittle } from "../../src/pattern/backtracking.js";
import { CharacterSets } from "../../src/pattern/character-sets.js";
import { compilePattern, PatternError } from "../../src/pattern/index.js";
import { parse } from "../../src/pattern/syntax.js";
import { isNumeric } from "../../src/value/exact-number.js";
import { tableUnder } from "./tables.js";

const table = (heading) => tableUnder("docs/formats.md", heading);

describe("formats", () => {
  const rows = ["JSON Schema's formats", "OpenAPI's formats", "Avro's timestamps"].flatMap(table);

  test("the page lists every one", () => {
    expect(rows.map(([[name]]) => name)).toEqual(Object.keys(FORMATS));
  });

  test.each(rows)("%s", ([name], _follows, valid, invalid) => {
    const format = FORMATS[name];
    const passes = (json) => {
      const value = readJson(json, 1);
      expect(isNumeric(value) ? "number" : typeof value).toBe(format.type);
      return format.test(value);
    };
    expect([...valid, ...invalid].filter(passes)).toEqual(valid);
  });
});

describe("patterns", () => {
  test.each([...table("Examples"), ...table("Python and Java syntax")])("%s", ([source], matches, others) => {
    const pattern = compilePattern(source);
    expect([...matches, ...others].filter((json) => pattern.test(JSON.parse(json)))).toEqual(matches);
  });

  test.each([...table("Syntax that is refused"), ...table("Patterns that neither engine can run")])(
    "%s is refused",
    (sources, [cause]) => {
      for (const source of sources) {
        expect(() => compilePattern(source)).toThrow(PatternError);
        expect(() => compilePattern(source)).toThrow(cause);
      }
    },
  );

  test.each(table("Patterns that backtrack"))("%s runs on %s", ([source], [engine]) => {
    expect(backtracksLittle(parse(source), new CharacterSets("")) ? "RegExp" : "re2js").toBe(engine);
    expect(compilePattern(source).test("")).toBe(false);
  });
});
