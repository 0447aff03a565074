import fc from "fast-check";
import { expect, test } from "vitest";
import { surveyOf } from "../../src/cli/concepts/survey.ts";
import { ConceptGraph } from "../../src/semantic/graph.ts";
import { healthOf, schemeHealth } from "../../src/semantic/health/index.ts";
import { impactOf, impactOfChange } from "../../src/semantic/impact.ts";
import { shop } from "./shop.js";

const graphOf = (concepts, others = {}) =>
  new ConceptGraph([
    { scheme: "s", concepts },
    { scheme: "t", concepts: others },
  ]);
const told = (findings) => findings.map(({ severity, code, message }) => `${severity} ${code}: ${message}`);
const surveyed = async (files) => surveyOf(await (await shop(files)).load());
const typed = (type) => ({ constraints: { type } });

test.each([
  [
    { a: { broader: ["a"] } },
    {},
    "error cycle: s.a is broader than itself: s.a → s.a. Remove one of these relations.",
  ],
  [
    { a: { broader: ["b"] }, b: { broader: ["t.c"] }, d: { broader: ["a"] } },
    { c: { broader: ["s.a"] } },
    "error cycle: s.a is broader than itself: s.a → s.b → t.c → s.a. Remove one of these relations.",
  ],
  [
    { z: { replaced_by: "a" }, a: { replaced_by: "b" }, b: { replaced_by: "a" } },
    {},
    "error cycle: s.a is replaced by itself: s.a → s.b → s.a.",
  ],
  [
    { a: { related: ["c"] }, b: { broader: ["a"] }, c: { broader: ["b"] } },
    {},
    "error skos_clash: s.a is both broader than s.c and related to it. Keep one of the two.",
  ],
  [
    { a: { exact_match: ["t.x"] }, b: { exact_match: ["t.x"], broader: ["a"] } },
    { x: {} },
    "error skos_clash: s.a is both an exact match of s.b and broader than it. Keep one of the two.",
  ],
  [
    { a: { exact_match: ["t.x"], related: ["t.x"] } },
    { x: {} },
    "error skos_clash: t.x is both an exact match of s.a and related to it. Keep one of the two.",
  ],
  [
    { a: { label: "A", alt_labels: ["A"] } },
    {},
    'error skos_clash: "A" is both the label of s.a and one of its alt_labels.',
  ],
  [
    { a: { label: "A" }, b: { label: "A" } },
    { c: { label: "A" } },
    'warning skos_clash: s.b and s.a are both labelled "A".',
  ],
  [
    { a: { close_match: ["b"] }, b: {} },
    {},
    "warning skos_clash: close_match is for concepts of different schemes, and s.b is in the scheme of s.a.",
  ],
  [
    {
      a: typed("string"),
      b: { broader: ["a"] },
      c: { broader: ["b"], ...typed("integer") },
      d: { broader: ["c"] },
    },
    {},
    "error conflicting_types: s.c is integer, but its broader concept s.b is string.",
  ],
  [
    { a: { unit: "kg" }, b: { broader: ["a"], unit: "lb" } },
    {},
    "error conflicting_units: s.b is in lb, but its broader concept s.a is in kg.",
  ],
  [
    { a: { pii: true }, b: { broader: ["a"], pii: false } },
    {},
    "warning conflicting_pii: pii: false has no effect, since s.a is broader and is personal data.",
  ],
  [
    { a: { pii: true } },
    { x: { exact_match: ["s.a"] } },
    "warning conflicting_pii: t.x is not marked pii, but its exact match s.a is.",
  ],
  [
    { a: { unit: "kg", exact_match: ["t.x"] }, b: { unit: "lb", exact_match: ["t.x"] } },
    { x: {} },
    "error conflicting_units: s.a is in kg, but its exact match s.b is in lb.",
  ],
  [{ a: { related: ["nothing"] } }, {}, 'error unknown_concept: unknown concept "nothing".'],
])("finds the one fault of %j", (concepts, others, finding) => {
  expect(told(schemeHealth(graphOf(concepts, others)))).toEqual([finding]);
});

test("a diamond, siblings that are related, and an integer under a number are sound", () => {
  const concepts = {
    top: typed("number"),
    left: { broader: ["top"], related: ["right"] },
    right: { broader: ["top"] },
    low: { broader: ["left", "right"], ...typed("integer") },
  };
  expect(schemeHealth(graphOf(concepts))).toEqual([]);
});

test("cycles and clashes are those that walking from each concept finds", () => {
  const targets = (most) =>
    fc.array(
      fc.nat(11).map((at) => `c${at}`),
      { maxLength: most },
    );
  const concepts = fc.array(fc.record({ broader: targets(2), related: targets(5) }), {
    minLength: 12,
    maxLength: 12,
  });
  const property = fc.property(concepts, (list) => {
    const graph = graphOf(Object.fromEntries(list.map((concept, at) => [`c${at}`, concept])));
    const nodes = [...graph.concepts.values()];
    const above = (node) => graph.reach(node.relations.broader, "broader");
    const knots = nodes.map((node) =>
      nodes.filter((other) => above(node).includes(other) && above(other).includes(node)),
    );
    const clashes = nodes.flatMap((node) =>
      above(node).filter(({ id }) => id !== node.id && node.relations.related.has(id)),
    );
    const count = (wanted) => schemeHealth(graph).filter(({ code }) => code === wanted).length;
    expect([count("cycle"), count("skos_clash")]).toEqual([
      new Set(knots.flatMap(([first]) => first ?? [])).size,
      clashes.length,
    ]);
  });
  fc.assert(property, { seed: 11, numRuns: 60 });
});

test("a cycle through 30,000 concepts is one short finding", () => {
  const size = 30_000;
  const ring = Array.from({ length: size }, (_, at) => [`c${at}`, { broader: [`c${(at + 1) % size}`] }]);
  const graph = graphOf(Object.fromEntries(ring));
  expect(told(schemeHealth(graph))).toEqual([expect.stringMatching(/s\.c7 → 29992 more → s\.c0\./)]);
  expect(impactOf(graph, "s.c5", []).concepts).toHaveLength(size);
});

test("bindings are held to their concept and to each other, in each contract's newest versions", async () => {
  const { health } = await surveyed({
    "s.yaml":
      "scheme: s\nconcepts: { id: , mass: , old: { deprecated: true, replaced_by: id }, order: { type: entity, related: id } }",
    "a/1.0.0.yaml": "fields: { id: { type: boolean, concept: id }, m: { concept: mass, unit: t } }",
    "a/2.0.0.yaml": `fields:
      id: { type: integer, concept: id }
      m: { concept: mass, unit: kg }
      sum: { type: string, concept: amount, unit: USD }`,
    "b/1.0.0.yaml": `fields:
      same: { type: number?, concept: id }
      id: { type: string?, concept: id }
      m: { concept: mass, unit: lb }
      o: { concept: old }
      to: { concept: commerce.email }`,
  });
  expect(told(health.findings)).toEqual([
    "error conflicting_types: id of b 1.0.0 is string, but id of a 2.0.0 is integer, and both are bound to s.id.",
    "error conflicting_units: m of b 1.0.0 is in lb, but m of a 2.0.0 is in kg, and both are bound to s.mass.",
    "error conflicting_types: sum of a 2.0.0 is string, but its concept commerce.amount is number, so no value can pass.",
    "error conflicting_units: sum of a 2.0.0 is in USD, but its concept commerce.amount is in EUR.",
    "warning deprecated_concept: o of b 1.0.0 is bound to s.old, which is deprecated. Use s.id.",
    "warning unused_concept: no field is bound to commerce.currency.",
  ]);
  expect(health.findings[0]).toMatchObject({
    file: expect.stringMatching(/b.1\.0\.0\.yaml$/),
    line: 3,
    concept: "s.id",
  });
});

const errorsIn = ({ findings }) =>
  findings.flatMap(({ severity, message }) => (severity === "error" ? message : []));

test("a draft may change a type or unit, and a union may offer two", async () => {
  const options = ["string", "integer"].map((type) => ({ type, concept: "key" }));
  const { health } = await surveyed({
    "s.yaml": "scheme: s\nconcepts: { id: , key: }",
    "a/1.0.0.yaml": "fields: { id: { type: integer, concept: id, unit: g } }",
    "a/2.0.0.yaml": "status: draft\nfields: { id: { type: string, concept: id, unit: kg } }",
    "b.json": { schema: { properties: { key: { anyOf: options } } } },
  });
  expect(errorsIn(health)).toEqual([]);
});

test("a version with an earlier definition hides no conflict between the others", async () => {
  const fields = (type, unit) => `fields: { id: { type: ${type}, concept: s.id, unit: ${unit} } }`;
  const pins = { "a@1.0.0": { "s.id": { concept: "s.id", pii: true, constraints: {} } } };
  const { health } = await surveyed({
    "s.yaml": "scheme: s\nconcepts: { id: }",
    "a/1.0.0.pins.yaml": JSON.stringify({ weir: 1, pins }),
    "a/1.0.0.yaml": fields("string", "g"),
    "b/1.0.0.yaml": fields("string", "g"),
    "c/1.0.0.yaml": fields("integer", "kg"),
  });
  expect(errorsIn(health)).toEqual([
    "id of c 1.0.0 is integer, but id of b 1.0.0 is string, and both are bound to s.id.",
    "id of c 1.0.0 is in kg, but id of b 1.0.0 is in g, and both are bound to s.id.",
  ]);
});

test("a type or unit counts where it stands beside the way to a bound definition", async () => {
  const money = { $ref: "#/$defs/Money" };
  const properties = { a: { ...money, unit: "USD" }, b: { type: "string", allOf: [money] }, c: money };
  const { health } = await surveyed({
    "c/1.0.0.json": { schema: { properties, $defs: { Money: { concept: "amount" } } } },
  });
  expect(errorsIn(health)).toEqual([
    "b of c 1.0.0 is string, but its concept commerce.amount is number, so no value can pass.",
    "a of c 1.0.0 is in USD, but its concept commerce.amount is in EUR.",
  ]);
});

test("without concepts there is nothing to say", () => {
  const usage = { contract: "a", version: "1.0.0", status: "active", bindings: [], fields: 3, bound: 0 };
  expect(healthOf(new ConceptGraph([]), [usage])).toEqual({ findings: [], coverage: [] });
});

test("each path to a shared definition is a field, and a recursive schema counts once", async () => {
  const money = { $ref: "#/$defs/Money" };
  const schema = {
    properties: {
      total: money,
      items: { items: { properties: { price: money, sku: {} } } },
      tags: { items: { concept: "currency" } },
      rates: { additionalProperties: { concept: "amount" } },
      parent: { $ref: "#" },
      kind: { oneOf: [{ properties: { x: {} } }, { properties: { x: {}, y: {} } }] },
    },
    $defs: { Money: { concept: "amount" } },
  };
  const [{ bindings, fields, bound }] = (await surveyed({ "c.json": { schema } })).usages;
  expect(bindings.map(({ field }) => field)).toEqual(["total", "tags[]", "rates.*", "items[].price"]);
  expect([bound, fields]).toEqual([4, 7]);
});

test("definitions that lead to more paths than can be listed still show their bindings", async () => {
  const level = (at) => ({
    properties: { a: { $ref: `#/$defs/${at + 1}` }, b: { $ref: `#/$defs/${at + 1}` } },
  });
  const $defs = { ...Array.from({ length: 40 }, (_, at) => level(at)), 40: { concept: "amount" } };
  const [{ bindings }] = (await surveyed({ "c.json": { schema: { $ref: "#/$defs/0", $defs } } })).usages;
  expect(bindings[0]).toMatchObject({ concept: "commerce.amount", field: Array(40).fill("a").join(".") });
});

const READERS = {
  "users/1.0.0.yaml": "status: retired\nconsumers: [gone]\nfields: { mail: { concept: commerce.email } }",
  "users/2.0.0.yaml": `consumers:
  - all
  - { name: whole, fields: [contacts] }
  - { name: part, contact: "#part", fields: [id, "contacts[].mail"] }
  - { name: other, fields: [id, "contacts[].mailbox"] }
fields:
  id: string
  phone: { concept: contact }
  contacts: [{ mail: { concept: commerce.email }, mailbox: string }]`,
  "orders/1.0.0.yaml": "consumers: [ledger]\nfields: { total: { concept: amount } }",
};

test("a concept touches the fields of its narrower ones, and the consumers that read them", async () => {
  const { graph, usages } = await surveyed(READERS);
  const { concepts, versions, consumers } = impactOf(graph, "commerce.contact", usages);
  expect(concepts).toEqual(["commerce.contact", "commerce.email"]);
  expect(versions.map(({ version, fields }) => [version, ...fields.map(({ field }) => field)])).toEqual([
    ["2.0.0", "phone", "contacts[].mail"],
    ["1.0.0", "mail"],
  ]);
  const about = { contract: "users", versions: ["2.0.0"] };
  expect(consumers).toEqual([
    { name: "all", ...about },
    { name: "whole", ...about, fields: ["contacts"] },
    { name: "part", contact: "#part", ...about, fields: ["contacts[].mail"] },
  ]);
});

test("a consumer that reads a bound field through recursion is touched", async () => {
  const reads = ["boss", "boss.boss.mail", "team[].mail", "team", "boss.name", "name"];
  const self = { $ref: "#" };
  const { graph, usages } = await surveyed({
    "c.json": {
      consumers: [{ name: "all", fields: reads }],
      schema: {
        properties: { mail: { concept: "commerce.email" }, name: {}, boss: self, team: { items: self } },
      },
    },
  });
  expect(impactOf(graph, "commerce.email", usages).consumers[0].fields).toEqual(reads.slice(0, 4));
});

test("a change touches what inherits it, and a new label only its own concept", async () => {
  const { graph, usages } = await surveyed(READERS);
  const [scheme] = graph.schemes;
  const touched = (changes) =>
    impactOfChange(
      graph,
      new ConceptGraph([{ ...scheme, concepts: { ...scheme.concepts, ...changes } }]),
      usages,
    ).concepts;
  expect(touched({})).toEqual([]);
  expect(touched({ contact: { ...scheme.concepts.contact, label: "Contact" } })).toEqual([
    "commerce.contact",
  ]);
  expect(touched({ contact: { pii: true } })).toEqual(["commerce.contact", "commerce.email"]);
  expect(touched({ money: { narrower: ["amount"] } })).toEqual(["commerce.amount", "commerce.money"]);
});
