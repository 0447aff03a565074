import { join } from "node:path";
import Ajv from "ajv";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { schemeSchema } from "../../scripts/schemas/scheme-schema.js";
import { loadCatalog } from "../../src/catalog/load-catalog.ts";
import { ConceptGraph } from "../../src/semantic/graph.ts";
import { parseScheme, schemeText } from "../../src/semantic/read-scheme.ts";
import { refusalOf } from "../contracts/folder.js";
import { codeBlocks } from "../markdown.js";
import { folderWith } from "../weir.js";
import { COMMERCE, said, shop } from "./shop.js";

const CONTRACT = "fields: { a: { concept: commerce.amount } }";
const withConcept = (text) => `scheme: s\nconcepts:\n  a: ${text}\n  email:\n`;

test.each([
  [withConcept("{ lable: A }"), '3:8  unknown key "lable". Did you mean "label"?'],
  [
    withConcept("{ type: string }"),
    "3:14  concepts.a.type must be one of entity, event, attribute, identifier, measure, category. A JSON type goes under constraints.",
  ],
  [
    withConcept("{ constraints: { minLenght: 1 } }"),
    '3:23  unknown keyword "minLenght". Did you mean "minLength"?',
  ],
  [withConcept("{ constraints: { format: emial } }"), '3:31  unknown format "emial". Did you mean "email"?'],
  [
    withConcept("{ constraints: { pii: true } }"),
    '3:23  constraints cannot hold "pii". Put it beside constraints, on the concept.',
  ],
  [
    withConcept("{ constraints: { items: { default: 1 } } }"),
    '3:32  constraints cannot hold "default". A concept judges values and never changes them; put this on the field.',
  ],
  [
    withConcept("{ constraints: { $ref: other.json } }"),
    '3:23  constraints cannot hold "$ref". A concept\'s constraints stand alone; share them through broader.',
  ],
  [
    withConcept("{ constraints: { maximum: 9007199254740993 } }"),
    "3:32  this number has more digits than a concept keeps. Use format: int64, or put it on the field.",
  ],
  [withConcept("{ broader: [email, emial] }"), '3:25  unknown concept "emial". Did you mean "s.email"?'],
  [
    withConcept("{ exact_match: commerc.amount }"),
    '3:21  unknown concept "commerc.amount". Did you mean "commerce.amount"?',
  ],
  [withConcept("{ replaced_by: email }"), '3:21  replaced_by needs "deprecated: true".'],
  [
    "scheme: s\nconcepts: { a.b: {} }",
    '2:13  the key concepts["a.b"] must be a word of at most 100 letters, digits, _ and -, that starts with a letter.',
  ],
  ["scheme: s\nconcept: { a: {} }", '2:1  unknown key "concept". Did you mean "concepts"?'],
  ["schema: s\nconcepts: { a: {} }", '1:1  unknown key "schema". Did you mean "scheme"?'],
  ["weir: 2\nscheme: s\nconcepts: {}", "1:7  weir must be 1, the only format that this release reads."],
  ["scheme: commerce\nconcepts: {}", "1:9  the scheme commerce is also in commerce.yaml."],
])("refuses %j", async (text, problem) => {
  expect(await (await shop({ "s.yaml": text, "c.yaml": CONTRACT })).refusal()).toEqual([`s.yaml:${problem}`]);
});

test("YAML is read as it was meant, and what is written reads the same", () => {
  const text = `scheme: s
version: 1.10
x-source: wiki
concepts:
  a: { label: 404, alt_labels: NO, unit: 1, definition: , constraints: { type: [string, null], enum: [1.10, null] } }
  größe: { broader: a, owner: shop, x-note: 1 }`;
  const { scheme } = parseScheme(text, "s.yaml");
  expect(scheme).toEqual({
    weir: 1,
    scheme: "s",
    version: "1.10",
    concepts: {
      a: {
        label: "404",
        alt_labels: ["NO"],
        unit: "1",
        constraints: { type: ["string", "null"], enum: ["1.10", null] },
      },
      größe: { broader: ["a"], owner: { team: "shop" } },
    },
  });
  expect(parseScheme(schemeText(scheme), "s.yaml").scheme).toEqual(scheme);
});

test("inverses and symmetry follow, and only broader concepts pass anything on", () => {
  const secret = { pii: true, unit: "kg", constraints: { minimum: 1 } };
  const graph = new ConceptGraph([
    {
      scheme: "s",
      concepts: { top: { ...secret, narrower: ["mid"] }, mid: { unit: "g" }, low: { broader: ["mid"] } },
    },
    { scheme: "t", concepts: { twin: { exact_match: ["s.top"], related: ["s.low"] } } },
  ]);
  const relations = (id, name) => [...graph.concepts.get(id).relations[name]];
  expect([relations("s.mid", "broader"), relations("s.mid", "narrower")]).toEqual([["s.top"], ["s.low"]]);
  expect([relations("s.top", "exact_match"), relations("s.low", "related")]).toEqual([
    ["t.twin"],
    ["t.twin"],
  ]);
  expect(graph.meaningOf("s.low")).toEqual({
    concept: "s.low",
    pii: true,
    unit: "g",
    constraints: { "s.top": { minimum: 1 } },
  });
  expect(graph.meaningOf("t.twin")).toEqual({ concept: "t.twin", pii: false, constraints: {} });
});

test.each([
  ["beside it", "x/c.yaml", { "x/s.yaml": COMMERCE }],
  ["two folders above", "x/c/1.0.0/schema.yaml", { "x/s.yaml": COMMERCE }],
  ["in a concepts folder", "x/c/1.0.0.yaml", { "concepts/deep/s.yaml": COMMERCE }],
  [
    "anywhere in the contracts folder",
    "contracts/a/b/c/d.yaml",
    { "contracts/z/s.json": JSON.stringify(parse(COMMERCE)) },
  ],
  ["through weir.yaml", "a/b/c/d.yaml", { "weir.yaml": "concepts: [./words]", "words/s.yaml": COMMERCE }],
  [
    "in weir.yaml's contracts",
    "a/b/c/d.yaml",
    { "weir.yaml": "contracts: ./specs", "specs/s.yaml": COMMERCE },
  ],
  [
    "in UTF-16, beside a broken file",
    "x/c.yaml",
    { "x/s.yaml": Buffer.from(`\ufeff${COMMERCE}`, "utf16le"), "x/bad.yaml": "{" },
  ],
  [
    "in the project before the neighbourhood",
    "specs/c.yaml",
    {
      "weir.yaml": "contracts: specs\nconcepts: s.yaml",
      "s.yaml": COMMERCE,
      "concepts/old.yaml": "scheme: commerce\nconcepts: {}",
    },
  ],
])("a single file finds its scheme %s", async (_, path, files) => {
  const folder = folderWith({ ".git/HEAD": "", [path]: CONTRACT, ...files });
  const catalog = await loadCatalog(join(folder.path, path));
  expect(said(catalog.contracts[0], { a: -1 })).toHaveLength(1);
  // So that a running sidecar reloads when the scheme changes.
  expect(catalog.files).toContain(catalog.schemes[0].document.file);
});

test("the look-up ends at the top of a repository, and is not made for a contract that binds nothing", async () => {
  const folder = folderWith({
    "s.yaml": COMMERCE,
    "repository/.git/HEAD": "",
    "repository/c.yaml": CONTRACT,
    "plain/c.yaml": "fields: { a: string }",
    "plain/s.yaml": "scheme: s\nconcepts: [",
  });
  expect(await refusalOf(() => loadCatalog(join(folder.path, "repository")), folder.path)).toEqual([
    'repository/c.yaml:1:25  unknown concept "commerce.amount": no concept scheme was found. Put one in the contracts folder, or name it with --concepts.',
  ]);
  expect((await loadCatalog(join(folder.path, "plain/c.yaml"))).schemes).toEqual([]);
});

test("a path that is named for schemes must hold one, and a scheme is no contract", async () => {
  const { folder } = await shop({ "c.yaml": CONTRACT });
  const refusal = (at, concepts) =>
    refusalOf(
      () => loadCatalog(join(folder.path, at), { concepts: concepts && [join(folder.path, concepts)] }),
      folder.path,
    );
  expect(await refusal("c.yaml", "gone")).toEqual([expect.stringMatching(/^gone {2}cannot be read/)]);
  expect(await refusal("c.yaml", "c.yaml")).toEqual([
    expect.stringContaining("this is not a concept scheme"),
  ]);
  expect(await refusal("commerce.yaml")).toEqual(["commerce.yaml  this holds concepts, and no contract."]);
});

test("the editors' schema takes the page's scheme, and not a misspelt one", () => {
  const validate = new Ajv({ strictTypes: false, allowUnionTypes: true }).compile(schemeSchema());
  const { code } = codeBlocks("docs/concepts.md").find(({ code }) => /^scheme:/m.test(code));
  const texts = [
    code,
    withConcept("{ x-note: 1 }"),
    withConcept("{ lable: A }"),
    withConcept("{ constraints: { minLenght: 1 } }"),
  ];
  expect(texts.map((text) => validate(parse(text)))).toEqual([true, true, false, false]);
});
