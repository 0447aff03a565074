import { expect, it } from "vitest";
import { parse } from "yaml";
import { KEYWORDS } from "../../src/enforcer/keywords/index.js";
import { holdsExamples } from "../enforcer/examples.js";
import { problemsOf } from "../enforcer/outcomes.js";
import { tableUnder } from "./tables.js";

const PAGE = "docs/schemas.md";
const KEYWORD_TABLES = [
  "Any value",
  "Numbers and strings",
  "Objects",
  "Arrays",
  "References",
  "Annotations",
  "Weir's keywords",
  "OpenAPI's keywords",
];

holdsExamples(PAGE);

it("lists every keyword, and no other", () => {
  const listed = KEYWORD_TABLES.flatMap((heading) => tableUnder(PAGE, heading).flatMap(([names]) => names));
  expect(new Set(listed)).toEqual(new Set(KEYWORDS.map(({ name }) => name)));
});

it.each(tableUnder(PAGE, "What is refused at load"))("refuses %s", ([schema], [message]) => {
  expect(problemsOf(parse(schema))).toMatchObject([{ message }]);
});
