import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { formOf, STEPS } from "../forms.js";
import { addStep, applyForm, moveStep, outlineOf, readForm, removePart } from "./pipeline-yaml.js";

const TEXT = `# Nightly.
name: users
params:
  day: {default: "2026-01-05"}    # yesterday

from:
    address: postgres:users     # the replica
    query: |
        select *
        # no comment
        from users
    batch: 9007199254740993
transforms:   # in order
  # Old names.
  - rename:
      userName: name   # since 2024
      zip: postcode

  - add: {source: crm, n: 007, at: {sql: now()}}
  - drop: [password]   # never
    # nor this

to: file:out.jsonl # for now
`;

const partAt = (text, place) => outlineOf(text).parts.find((part) => part.place === place);
function edited(text, place, change) {
  const form = formOf(partAt(text, place));
  const filled = structuredClone(readForm(text, place, form));
  change(filled);
  return applyForm(text, place, form, filled);
}
const linesOf = (place) => partAt(TEXT, place).spans.map(({ start, end }) => TEXT.slice(start, end));

describe("the outline", () => {
  test("has every part in the order in which a record meets them, written or not", () => {
    const parts = outlineOf(TEXT).parts.map(({ kind, isWritten, details, note }) => [
      kind,
      isWritten,
      details,
      note,
    ]);
    expect(parts).toEqual([
      ["name", true, ["users", "takes day"], "Nightly."],
      ["from", true, ["postgres:users", "with query, batch"], ""],
      ["contract", false, [], ""],
      ["rename", true, ["userName → name", "zip → postcode"], "Old names."],
      ["add", true, ["source = crm", "n = 007", "at = now()"], ""],
      ["drop", true, ["password"], ""],
      ["output_contract", false, [], ""],
      ["to", true, ["file:out.jsonl"], ""],
      ["dlq", false, [], ""],
    ]);
  });

  test("gives a part its own lines, with its note", () => {
    expect(linesOf(0)).toEqual([
      "  # Old names.\n  - rename:\n      userName: name   # since 2024\n      zip: postcode\n",
    ]);
    expect(linesOf(2)).toEqual(["  - drop: [password]   # never\n    # nor this\n"]);
    expect(linesOf("name")).toEqual([
      "# Nightly.\nname: users\n",
      'params:\n  day: {default: "2026-01-05"}    # yesterday\n',
    ]);
  });

  test("draws a step on a field named address as a step", () => {
    expect(partAt("transforms:\n  - rename: { address: street }\n", 0).details).toEqual(["address → street"]);
  });

  test.each([
    ["name: a\nto: [b\nfrom: c\n", 3],
    ["name: a\nname: b\n", 2],
    ["- name: a\n", 1],
    ["", 1],
    ["to: *out\ndlq: &out file:a\n", 1],
  ])("of %j is a fault at line %i", (text, line) => expect(outlineOf(text).fault.line).toBe(line));
});

describe("a form", () => {
  test.each([
    [
      "an address",
      "from",
      (f) => (f.fields[0].text = "postgres:people"),
      "postgres:users  ",
      "postgres:people # the replica",
    ],
    ["a new name", 0, (f) => (f.rows[1].text = "zip_code"), "postcode", "      zip: zip_code"],
    [
      "a name that YAML would take for a number",
      0,
      (f) => (f.rows[1].text = "1.10"),
      "postcode",
      '      zip: "1.10"',
    ],
    [
      "a field, keeping its comment",
      0,
      (f) => (f.rows[0].key = "login"),
      "userName",
      "      login: name # since 2024",
    ],
    [
      "a constant",
      1,
      (f) => (f.rows[0].text = "a, b: #c"),
      "- add",
      '  - add: {source: "a, b: #c", n: 007, at: {sql: now()}}',
    ],
    [
      "a constant to CEL",
      1,
      (f) => (f.rows[0].kind = "cel"),
      "- add",
      "  - add: {source: {cel: crm}, n: 007, at: {sql: now()}}",
    ],
    ["a list", 2, (f) => f.rows.push({ key: "pin" }), "- drop", "  - drop: [password, pin] # never"],
    [
      "an option",
      "to",
      (f) => f.rows.push({ key: "append", kind: "yaml", text: "true" }),
      "to: file",
      "to: { address: file:out.jsonl, append: true } # for now",
    ],
    ["a note", 0, (f) => (f.note = "One.\n\nto: two"), "# Old", "  # One.\n  #\n  # to: two"],
  ])("changes %s, and no other line", (_, place, change, old, line) => {
    const lines = TEXT.split("\n");
    const at = lines.findIndex((each) => each.includes(old));
    const put = place === "from" ? `    address: ${line}` : line;
    expect(edited(TEXT, place, change)).toBe(lines.with(at, put).join("\n"));
  });

  test("keeps a change that is only a space inside a text", () => {
    const text = "transforms:\n  - filter: {sql: a = 'x y'}\n";
    expect(edited(text, 0, (f) => (f.rows[0].text = "a = 'xy'"))).toBe(text.replace("x y", "xy"));
  });

  test("adds a missing key where it belongs, and removes an optional one that is emptied", () => {
    const text = edited(TEXT, "contract", (f) => (f.fields[0].text = "users@^1"));
    expect(text).toBe(TEXT.replace("transforms:", "contract: users@^1\ntransforms:"));
    expect(edited(text, "contract", (f) => (f.fields[0].text = ""))).toBe(TEXT);
    expect(edited(TEXT, "dlq", (f) => (f.fields[1].text = "halt"))).toBe(`${TEXT}on_violation: halt\n`);
  });

  test("leaves out a row without a name of its own", () => {
    const rows = [
      { key: "", kind: "text", text: "a" },
      { key: "zip", kind: "text", text: "b" },
    ];
    expect(edited(TEXT, 0, (f) => f.rows.push(...rows))).toBe(TEXT);
  });

  test("keeps an empty value, an anchor and an alias", () => {
    const text = "params:\n  day:\nfrom: &in file:a\nto:\n  address: *in\n";
    const withParam = edited(text, "name", (f) => f.rows.push({ key: "b", kind: "yaml", text: "" }));
    expect(parse(withParam).params).toEqual({ day: null, b: null });
    expect(edited(text, "from", (f) => (f.fields[0].text = "file:b"))).toBe(text.replace("file:a", "file:b"));
    expect(edited(text, "to", (f) => f.rows.push({ key: "n", kind: "yaml", text: "1" }))).toBe(
      `${text}  n: 1\n`,
    );
  });

  test.each([
    [
      "a mapping in a row keeps its lines and comments",
      "to:\n  paging:\n    # why\n    by: page # one\n    size: 10 # most\n    of:\n      - a # first\n",
      (f) => (f.rows[0].text = f.rows[0].text.replace("10", "20").replace(" a ", " a, b ")),
      "to:\n  paging:\n    # why\n    by: page # one\n    size: 20 # most\n    of:\n      - a # first\n      - b\n",
    ],
    [
      "a block of one line is shown as its text",
      "to:\n  query: >-\n    select a\n    from b\n",
      (f) => (f.rows[0].text += " limit 1"),
      "to:\n  query: select a from b limit 1\n",
    ],
    [
      "a variable within braces needs no quotes",
      "to:\n  auth: { token: a }\n",
      (f) => (f.rows[0].text = "{ token: ${TOKEN}, b: [x${B:-1}] }"),
      'to:\n  auth: { token: "${TOKEN}", b: [ "x${B:-1}" ] }\n',
    ],
    [
      "options stay when they gain an address",
      "to:\n  mode: upsert\n",
      (f) => {
        f.fields[0].text += "file:a";
        f.rows[0].text = "insert";
      },
      "to:\n  address: file:a\n  mode: insert\n",
    ],
  ])("%s", (_, text, change, result) => expect(edited(text, "to", change)).toBe(result));

  test.each([
    ["transforms:\n  - add: &a { b: 1 }\n  - default: *a\n", 1],
    ["transforms:\n  - drop: password\n", 0],
    ["to: &a { address: file:a }\ndlq: *a\n", "dlq"],
  ])("does not write over what it cannot show in %j", (text, place) => {
    const add = (f) => f.rows.push({ key: "c", kind: "yaml", text: "2" });
    expect(() => edited(text, place, add)).toThrow("the form does not show this value");
  });

  test("writes any text so that it reads back the same, and touches nothing else", () => {
    const awkward = fc.string({
      unit: fc.constantFrom(..."a1 :#-,[]{}&*!|>'\"%@`\\\n?é.~"),
      minLength: 1,
      maxLength: 8,
    });
    const before = parse(TEXT);
    const property = fc.property(awkward, awkward, (one, other) => {
      let text = edited(TEXT, 0, (f) => Object.assign(f.rows[1], { key: one, text: other }));
      text = edited(text, 1, (f) => Object.assign(f.rows[2], { text: one }));
      text = edited(text, 2, (f) => Object.assign(f, { note: other, rows: [{ key: one }] }));
      text = edited(text, "to", (f) => Object.assign(f.fields[0], { text: other }));
      const transforms = [
        { rename: { userName: "name", [one]: other } },
        { add: { source: "crm", n: 7, at: { sql: one } } },
        { drop: [one] },
      ];
      expect(parse(text)).toEqual({ ...before, transforms, to: other });
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });
});

describe("steps", () => {
  const [rename, add, drop] = [0, 1, 2].map((place) => linesOf(place)[0]);

  test("move with their notes and comments", () => {
    expect(moveStep(TEXT, 0)).toBe(TEXT.replace(`${rename}\n${add}`, `${add}\n${rename}`));
    expect(moveStep(TEXT, 1)).toBe(TEXT.replace(add + drop, drop + add));
  });

  test("are added at any place, and removed without a trace", () => {
    for (const index of [0, 1, 2, 3]) {
      const text = addStep(TEXT, index, "select: [id]");
      expect(parse(text).transforms).toEqual(parse(TEXT).transforms.toSpliced(index, 0, { select: ["id"] }));
      expect(removePart(text, index)).toBe(TEXT);
    }
  });

  test.each([
    ["from: a\nto: b", "from: a\ntransforms:\n  - drop: [x]\nto: b\n"],
    ["transforms: [] # none\n", "transforms: # none\n  - drop: [x]\n"],
    ["transforms:\nto: b\n", "transforms:\n  - drop: [x]\nto: b\n"],
    ["transforms:\n- select: [y]\n", "transforms:\n- drop: [x]\n- select: [y]\n"],
    ["transforms: [{ select: [y] }]\n", "transforms:\n  - drop: [x]\n  - select: [ y ]\n"],
    ['{"from": "a", "to": "b"}', '"from": "a"\ntransforms:\n  - drop: [x]\n"to": "b"\n'],
  ])("one is added to %j", (text, result) => expect(addStep(text, 0, "drop: [x]")).toBe(result));

  test("the last takes its key along", () => {
    expect(removePart("from: a\ntransforms:\n  - drop: [x]\nto: b\n", 0)).toBe("from: a\nto: b\n");
    expect(removePart("transforms:\n  - drop: [x]\n  # - drop: [y]\nto: b\n", 0)).toBe(
      "  # - drop: [y]\nto: b\n",
    );
  });

  test("each kind that Weir has starts as a valid step", async () => {
    const { STEP_KINDS, stepOptions } = await import("../../../../route/transforms/options.js");
    expect([...STEPS.keys()]).toEqual(STEP_KINDS);
    for (const [kind, { start }] of STEPS)
      expect(stepOptions.safeParse(parse(`${kind}: ${start}`)).error).toBeUndefined();
  });
});
