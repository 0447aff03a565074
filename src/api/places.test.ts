import { expect, test } from "vitest";
import { placeFault, placeViolations } from "./places.js";

const marked = (text, path, code = "type") => {
  const [{ place }] = placeViolations(text, [{ path, code }]);
  return [text.slice(place.start, place.end), place.line, place.column];
};

test.each([
  ['{"a": 9007199254740993}', "a", ["9007199254740993", 1, 7]],
  ['{"a": [1, {"b": "x\\"]"}], "b": 2}', "a[1].b", ['"x\\"]"', 1, 17]],
  ['{"a": [[], {}, [null]]}', "a[2]", ["[null]", 1, 16]],
  ['{"b.c": 1, "b": {"c": 2}}', '["b.c"]', ["1", 1, 9]],
  ['{"b.c": 1, "b": {"c": 2}}', "b.c", ["2", 1, 23]],
  ['{"\\u0061": 1, "a": true}', "a", ["true", 1, 20]],
  ['\uFEFF{\r\n  "😀": "a",\r\n  "": -1e5}', '[""]', ["-1e5", 3, 7]],
  ['{"__proto__": {"x": 1}}', "__proto__.x", ["1", 1, 21]],
  [' "text" ', "$", ['"text"', 1, 2]],
])("in %s, %s is found", (text, path, expected) => expect(marked(text, path)).toEqual(expected));

test("a missing field, and a rule on the whole message, are marked at the bracket that opens their holder", () => {
  expect(marked('{"a": [{"b": 1}]}', "a[0].c", "required")).toEqual(["{", 1, 8]);
  expect(marked('{"a": {"b": 1}}', 'a["b.c"]', "required")).toEqual(["{", 1, 7]);
  expect(marked('\n{"a": 1}', "$", "rule")).toEqual(["{", 2, 1]);
});

test("a fault's byte becomes an index into the text, also at its end", () => {
  const at = (text, byte) => placeFault(text, { actual: `expected a value at byte ${byte}` }).place;
  expect(at('["é😀", x]', 11)).toEqual({ start: 8, end: 9, line: 1, column: 9 });
  expect(at("[1,", 3)).toEqual({ start: 3, end: 3, line: 1, column: 4 });
});
