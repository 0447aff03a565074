import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { stringify } from "yaml";
import { formatProblem, LoadError } from "../errors/load-error.js";
import { ExactNumber } from "../value/exact-number.js";
import { assembleDocument } from "./assembled-document.js";
import { documentOf, parseDocument } from "./document.js";

const parse = (content, file = "a.yaml") => parseDocument(content, file, "invalid_contract");
const read = (content, file?) => parse(content, file).value;
function refusalOf(content, file?) {
  try {
    return parse(content, file);
  } catch (error) {
    expect(error).toBeInstanceOf(LoadError);
    return error.message;
  }
}

describe("the value of a document", () => {
  it.each([
    ["country: NO\nlight: on\nanswer: yes", { country: "NO", light: "on", answer: "yes" }],
    ["%YAML 1.1\n---\ncountry: NO", { country: "NO" }],
    ["day: 2026-01-05\nclock: 12:30:00", { day: "2026-01-05", clock: "12:30:00" }],
    ["zip: 01234\nhex: 0x1F\nhalf: .5\nplus: +3", { zip: "01234", hex: 31, half: 0.5, plus: 3 }],
    ["200: a\n1.10: b\nnull: c\ntrue: d", { 200: "a", "1.10": "b", null: "c", true: "d" }],
    ["a: &x { b: 1, c: 2 }\nd: { c: 3, <<: *x }", { a: { b: 1, c: 2 }, d: { b: 1, c: 3 } }],
    ["---\na: 1\n---\n", { a: 1 }],
    ["{ a: 1, b: http://example.com/x }", { a: 1, b: "http://example.com/x" }],
    ['{ "a": 1, b: two }', { a: 1, b: "two" }],
    ["# only a comment\n", null],
    ["", null],
  ])("reads %j", (text, value) => {
    expect(read(text)).toEqual(value);
  });

  it.each([
    ['{ // why\n "a": "http://x/*y*/" /* b */ }', { a: "http://x/*y*/" }],
    ['{"a": [1, 2,],}', { a: [1, 2] }],
    ['{\n\t"a": {\n\t\t"b": 1,\n\t}\n}', { a: { b: 1 } }],
    ['{"a": "\\ud83d\\ude00\\/",}', { a: "😀/" }],
  ])("reads JSON as editors allow it: %j", (text, value) => {
    expect(read(text, "a.json")).toEqual(value);
  });

  it("keeps the digits of a number that a double would round", () => {
    const exact = { max: new ExactNumber("9007199254740993") };
    expect(read("max: 9007199254740993")).toStrictEqual(exact);
    expect(read('{"max": 9007199254740993}', "a.json")).toStrictEqual(exact);
  });

  it("takes __proto__ for a key like any other", () => {
    const value = read("__proto__: { admin: true }");
    expect(Object.keys(value)).toEqual(["__proto__"]);
    expect(value.admin).toBeUndefined();
  });

  it.each([
    ["a byte-order mark", Buffer.from("\uFEFFa: é\nb: 2")],
    ["Windows line ends", Buffer.from("a: é\r\nb: 2\r\n")],
    ["old Mac line ends", Buffer.from("a: é\rb: 2\r")],
    ["UTF-16 with a mark", Buffer.from("\uFEFFa: é\nb: 2", "utf16le")],
    ["big-endian UTF-16 without one", Buffer.from("a: é\nb: 2", "utf16le").swap16()],
  ])("reads a file with %s", (_, bytes) => {
    expect(read(bytes)).toEqual({ a: "é", b: 2 });
  });

  it("gives back any JSON value, written as JSON or as YAML", () => {
    const values = fc.jsonValue({ maxDepth: 3 }).map((value) => JSON.parse(JSON.stringify({ value })));
    const plain = (value) =>
      JSON.parse(
        JSON.stringify(value, function (key, item) {
          return this[key] instanceof ExactNumber ? this[key].toNumber() : item;
        }),
      );
    fc.assert(
      fc.property(values, (value) => {
        expect(plain(read(JSON.stringify(value), "a.json"))).toEqual(value);
        expect(plain(read(stringify(value)))).toEqual(value);
      }),
      { seed: 1, numRuns: 300 },
    );
  });
});

describe("a document that is refused", () => {
  it.each([
    ["a: 1\nb: 2\na: 3", 'a.yaml:3:1  the key "a" is repeated. Keep one of the two.'],
    ["a:\n\tb: 1", "a.yaml:2:1  a tab indents this line. YAML indents with spaces only."],
    ["a: 1\n---\nb: 2", "a.yaml:2:1  a second document starts here. Give each a file of its own."],
    [
      "cel: !has(message.a)",
      'a.yaml:1:6  YAML reads a value that starts with "!" as a tag. If this is text, put it in quotes.',
    ],
    [
      "cel: ! has(message.a)",
      'a.yaml:1:8  YAML drops a "!" that starts a value. If this is text, put it in quotes.',
    ],
    ["a: { type:string }", "a.yaml:1:6  a colon needs a space after it."],
    ["a:\n\u00a0\u00a0b: 1", "a.yaml:2:1  a no-break space indents this line. Use plain spaces."],
    [
      "pattern: [a-z]+",
      "a.yaml:1:15  this is not valid YAML: Unexpected scalar at node end. If a text holds brackets, braces or quotes, put all of it in quotes.",
    ],
    ["```yaml\na: 1\n```", "a.yaml:1:1  this is a Markdown fence. Remove it."],
    ["a:\u00a01\nb: 2", "a.yaml:1:3  this is a no-break space. Use a plain one."],
    ["enum: [a,\u00a0b]", "a.yaml:1:10  this is a no-break space. Use a plain one."],
    ["enum: [“a”]", "a.yaml:1:8  these curly quotes would be part of the text. Use straight ones."],
    ["max: .inf", "a.yaml:1:6  JSON has no infinity and no NaN."],
    ["a: *b", 'a.yaml:1:4  no anchor above has this name. If "*" starts a text, put it in quotes.'],
    ["a: &a { b: *a }", "a.yaml:1:12  this alias is inside its own anchor. Use $ref to recurse."],
    ["a: {{ name }}", 'a.yaml:1:5  a key must be text. If "{" or "[" starts a text, put it in quotes.'],
    [Buffer.from("a: caf\xe9", "latin1"), "a.yaml:1:7  this character is not UTF-8. Save the file as UTF-8."],
  ])("names the place and the cause for %j", (text, message) => {
    expect(refusalOf(text)).toBe(message);
  });

  it.each([
    ['{"a": 1,\n "a": 2}', 'a.json:2:2  the key "a" is repeated. Keep one of the two.'],
    ['{"a": True}', "a.json:1:7  this is not JSON. Text and keys go in double quotes."],
  ])("does so for the JSON %j", (text, message) => {
    expect(refusalOf(text, "a.json")).toBe(message);
  });

  it("does not quote the text, which may be a secret", () => {
    for (const text of [
      'password: "hunter2',
      "password: hunter2: x",
      "password: !hunter2",
      'a: "x" hunter2',
      "a: |hunter2\n b",
    ]) {
      expect(refusalOf(text)).toMatch(/^a\.yaml:\d+:\d+ {2}(?!.*hunter2)/);
    }
  });

  it("stops aliases that multiply, and endless nesting", () => {
    const levels = Array.from({ length: 12 }, (_, n) => `l${n + 1}: &l${n + 1} [${`*l${n},`.repeat(9)}]`);
    expect(refusalOf(["l0: &l0 x", ...levels].join("\n"))).toContain(
      "aliases expand to more than 200000 values",
    );
    expect(refusalOf("[".repeat(300) + "]".repeat(300))).toContain("nested more than 256 levels");
    expect(refusalOf("[".repeat(50_000) + "]".repeat(50_000))).toContain("nested");
  });

  it("answers any text with a value or a LoadError", () => {
    const pieces = [
      ..."{}[]:,-?&*!|>#'\"\n\t a1",
      ": ",
      "<<",
      "!!set ",
      "!!binary ",
      "!!int ",
      "!!omap ",
      "0x",
      "---\n",
    ];
    const texts = fc.array(fc.constantFrom(...pieces), { maxLength: 14 }).map((parts) => parts.join(""));
    fc.assert(
      fc.property(texts, (text) => void refusalOf(text)),
      { seed: 1, numRuns: 3000 },
    );
  });
});

describe("the place of a problem", () => {
  const document = parse(
    [
      "version: 1.10",
      "base: &b { x: 1 }",
      "schema:",
      "  <<: *b",
      "  list: [a, b]",
      "sql: 'it''s > wrong'",
      "cel: >",
      "  a &&",
      "  wrong",
    ].join("\n"),
  );
  const placeOf = (path, options?) => formatProblem(document.problemAt(path, "", options)).trim();

  it.each([
    [["version"], undefined, "a.yaml:1:10"],
    [["version"], { atKey: true }, "a.yaml:1:1"],
    [["schema"], undefined, "a.yaml:3:1"],
    [["schema", "list", 1], undefined, "a.yaml:5:13"],
    [["schema", "x"], undefined, "a.yaml:2:15"],
    [["schema", "absent", "deeper"], undefined, "a.yaml:3:1"],
    [["sql"], { offset: "it's > ".length }, "a.yaml:6:15"],
    [["cel"], { offset: "a && ".length }, "a.yaml:9:3"],
  ])("of %j %j is %s", (path, options, place) => {
    expect(placeOf(path, options)).toBe(place);
  });

  it("is found in JSON too, with the text as typed", () => {
    const json = parse('{\r\n  "version": 1.10\r\n}', "a.json");
    expect(json.problemAt(["version"], "m")).toEqual({ file: "a.json", line: 2, column: 14, message: "m" });
    expect([json.textAt(["version"]), document.textAt(["version"]), document.textAt(["schema"])]).toEqual([
      "1.10",
      "1.10",
      undefined,
    ]);
  });

  it("is a path in a value that was never text", () => {
    expect(documentOf({}, "contract").problemAt(["rules", 0], "m")).toEqual({
      file: "contract:rules[0]",
      message: "m",
    });
  });

  it("is in the closest origin of an assembled value", () => {
    const other = parse("a:\n  b: 1", "other.yaml");
    const assembled = assembleDocument(document, {}, [
      { at: ["schema", "list"], document: other, path: ["a"] },
    ]);
    expect(assembled.problemAt(["schema", "list", "b"], "m")).toMatchObject({
      file: "other.yaml",
      line: 2,
      column: 6,
    });
    expect(assembled.textAt(["version"])).toBe("1.10");
  });
});
