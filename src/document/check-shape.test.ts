import { expect, it } from "vitest";
import { z } from "zod";
import { formatProblem } from "../errors/load-error.js";
import { checkShape } from "./check-shape.js";
import { parseDocument } from "./document.js";

const schema = z.strictObject({
  name: z.string().min(1),
  mode: z.enum(["enforce", "observe"]).default("enforce"),
  port: z.int().max(65535).optional(),
  on: z.boolean().optional(),
  to: z.union([z.string(), z.strictObject({ address: z.string() })]).optional(),
  sasl: z
    .discriminatedUnion("kind", [
      z.object({ kind: z.literal("plain") }),
      z.object({ kind: z.literal("scram") }),
    ])
    .optional(),
});

function check(text) {
  const document = parseDocument(text, "a.yaml", "invalid_config");
  const result = checkShape(schema, document.value, document);
  return result.ok ? result.value : result.problems.map(formatProblem);
}

it("gives the value with its defaults", () => {
  expect(check("name: a")).toEqual({ name: "a", mode: "enforce" });
});

it.each([
  ["nmae: a", 'a.yaml:1:1  unknown key "nmae". Did you mean "name"?'],
  [
    "name: a\ncolour: b",
    'a.yaml:2:1  unknown key "colour". The keys here are name, mode, port, on, to and sasl.',
  ],
  ["port: 1", "a.yaml:1:1  name is missing."],
  ["name: 12", "a.yaml:1:7  name must be text, not a number. Put it in quotes."],
  ['name: ""', "a.yaml:1:7  name must not be empty."],
  ["name: a\nmode: obsreve", 'a.yaml:2:7  mode must be enforce or observe. Did you mean "observe"?'],
  ["name: a\nport: 1.5", "a.yaml:2:7  port must be a whole number."],
  ["name: a\nport: 70000", "a.yaml:2:7  port must be at most 65535."],
  ["name: a\non: yes", "a.yaml:2:5  on must be true or false."],
  ["name: a\nto: [b]", "a.yaml:2:5  to must be text or a mapping."],
  ["name: a\nto: { adress: b }", 'a.yaml:2:7  unknown key "adress". Did you mean "address"?'],
  ["name: a\nsasl: { kind: scarm }", 'a.yaml:2:15  sasl.kind must be plain or scram. Did you mean "scram"?'],
  ["- a", "a.yaml:1:1  the document must be a mapping, not a list."],
])("words the mistake in %j", (text, problem) => {
  expect(check(text)).toEqual([problem]);
});

it("reports every mistake, in the order of the lines", () => {
  expect(check("port: x\nextra: 1\nname: [a]").map((problem) => problem.split(" ")[0])).toEqual([
    "a.yaml:1:7",
    "a.yaml:2:1",
    "a.yaml:3:7",
  ]);
});
