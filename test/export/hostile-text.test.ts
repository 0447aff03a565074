import fc from "fast-check";
import { marked } from "marked";
import { expect, it } from "vitest";
import { exportContract } from "../../src/evolution/exports/index.js";
import { asJsonSchema, asZod, compilerErrors, contractOf } from "./exported.js";

const PIECES = [
  ...[
    '"',
    "'",
    "`",
    "```",
    "\\",
    "\\|",
    "|",
    "${1}",
    "$&",
    "*/",
    "/*",
    "//",
    "\n",
    "\r",
    "\n\n",
    "\u2028",
    "\0",
    "\ud800",
  ],
  ...[
    "\u001b[2J",
    "\u202e",
    "<script>",
    "<!--",
    "-->",
    "[a](b)",
    "![a](b)",
    "**",
    "_",
    "~~",
    "&amp;",
    "# ",
    "- ",
    "1. ",
  ],
  ...[
    "---",
    "===",
    "> ",
    "    ",
    "https://example.com/a_b",
    "www.example.com",
    "a@example.com",
    "@ts-expect-error",
  ],
  ...["/ <reference path='a'/>", ");throw 1;(", "constructor", "a", "😀", " "],
];
const texts = fc
  .sample(fc.array(fc.constantFrom(...PIECES), { minLength: 2, maxLength: 5 }), { seed: 1, numRuns: 100 })
  .map((pieces) => pieces.join(""));
const HOSTILE = [...PIECES, ...texts];

/** The text is in every place where a contract can have text. */
function contractWith(text) {
  const pattern = `^${text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&")}$`;
  const said = { title: text, description: `${text}.` };
  return contractOf({
    description: `${text}.`,
    owner: { team: text, contact: text },
    consumers: [{ name: text, repository: text }],
    tags: [text],
    service_levels: { [text]: text },
    [`x-${text}`]: text,
    strict: true,
    schema: {
      type: "object",
      required: [text],
      properties: {
        [text]: { ...said, enum: [text, { [text]: text }], default: text, coercion: "coerce_to_string" },
        other: { $ref: `#/$defs/${encodeURIComponent(text.toWellFormed().replace(/[~/]/g, ""))}` },
      },
      dependentRequired: { other: [text] },
      $defs: { [text.toWellFormed().replace(/[~/]/g, "")]: { ...said, type: "string", pattern } },
    },
    rules: [{ name: text, sql: `'${text.replaceAll("'", "''")}' <> ''`, description: text }],
    examples: { valid: [{ [text]: text }] },
  });
}

it("keeps text as text in JSON Schema and zod", async () => {
  for (const text of HOSTILE) {
    const contract = contractWith(text);
    const values = [
      { [text]: text, other: text },
      { [text]: `${text}x` },
      { [text]: text, other: `${text}x` },
      {},
    ];
    // Ajv cannot compile a key with half a surrogate pair.
    for (const exported of text.isWellFormed() ? [asJsonSchema, asZod] : [asZod]) {
      const { accepts, losses } = await exported(contract);
      expect(
        values.map((value) => accepts(value)),
        JSON.stringify(text),
      ).toEqual([true, false, false, false]);
      expect(losses.join("")).not.toMatch(/[\p{Cc}\u2028\u202e]/u);
    }
  }
});

it("keeps text as text in code that compiles", async () => {
  const files = {};
  for (const [index, text] of [...HOSTILE, "__proto__"].entries()) {
    const contract = contractWith(text);
    const use = `export const value: Sample = { [${JSON.stringify(text)}]: ${JSON.stringify(text)} };`;
    files[`types-${index}.ts`] = (await exportContract(contract, "typescript")).text + use;
    files[`zod-${index}.ts`] = (await exportContract(contract, "zod")).text;
  }
  expect(compilerErrors(files)).toEqual([]);
});

const render = async (text) => marked.parse((await exportContract(contractWith(text), "markdown")).text);
const ENTITIES = { "&lt;": "<", "&gt;": ">", "&quot;": '"', "&#39;": "'", "&amp;": "&" };
/** The page's elements, but for code spans and for links to the address that they show. */
const elements = (html) => html.replace(/<\/?code>|<a href="(http[^"]+)">\1<\/a>/g, "").match(/<[^>]*>/g);

it("keeps text as text in Markdown", async () => {
  const plain = elements(await render("a"));
  for (const text of HOSTILE.map((each) => each.replace(/\n\s*\n/g, "\n")).filter((each) =>
    /[^\s\0\ud800\u202e]/u.test(each),
  )) {
    const html = await render(text);
    expect(elements(html.replace(/#type-\w+/, "#type-a")), JSON.stringify(text)).toEqual(plain);
    const shown = /<p>(.*)<\/p>/.exec(html)[1].replace(/&[#\w]+;/g, (entity) => ENTITIES[entity]);
    expect(shown).toBe(`${text}.`.replace(/[\p{Cc}\p{Cs}\s\u202e]+/gu, " ").trim());
  }
});
