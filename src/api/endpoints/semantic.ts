import type { ConceptNode } from "../../semantic/graph.js";
import { impactOf } from "../../semantic/impact.js";
import type { Vocabulary } from "../../store/semantic/vocabulary.js";
import { jsonEqual } from "../../value/json-value.js";
import { type EndpointGroup, endpoint } from "../endpoint.js";
import { pageFrom } from "../paging.js";
import { ConceptShelf } from "../semantic/concept-shelf.js";
import { differenceOf } from "../semantic/difference.js";
import { relationshipsOf } from "../semantic/glossary.js";
import { type Paging, pageOf, paging, timeOf } from "../shapes/basics.js";
import * as shapes from "../shapes/semantic.js";
import { proposalEndpoints } from "./semantic-proposals.js";

const reading = { method: "GET", role: "read" } as const;

const schemes = endpoint({
  ...reading,
  id: "listSchemes",
  path: "/semantic/schemes",
  summary: "The concept schemes, in the order of their names",
  query: paging,
  answer: pageOf(shapes.schemeSummary),
  async handle({ query }, services) {
    const glossary = await services.part(ConceptShelf).glossary();
    const { items, next } = pageFrom(glossary.graph.schemes, query);
    return { items: items.map((each) => glossary.schemeSummary(each)), next };
  },
});

const scheme = endpoint({
  ...reading,
  id: "getScheme",
  path: "/semantic/schemes/:scheme",
  summary: "One scheme, with its text as YAML",
  params: shapes.schemeName,
  answer: shapes.schemeDetail,
  refusals: ["too_costly"],
  async handle({ params, signal }, services) {
    const concepts = services.part(ConceptShelf);
    const glossary = await concepts.glossary();
    const found = glossary.scheme(params.scheme);
    return {
      ...glossary.schemeSummary(found),
      source: await services.workshop.run("schemeText", found, signal),
    };
  },
});

function hasWords({ id, written }: ConceptNode, words: readonly string[]): boolean {
  const text = [id, written.label, written.definition, ...(written.alt_labels ?? [])]
    .join("\n")
    .toLowerCase();
  return words.every((word) => text.includes(word));
}

const list = endpoint({
  ...reading,
  id: "listConcepts",
  path: "/semantic/concepts",
  summary: "Search the concepts, in the order of their full names",
  query: shapes.conceptQuery,
  answer: pageOf(shapes.conceptSummary),
  async handle({ query }, services) {
    const concepts = services.part(ConceptShelf);
    const glossary = await concepts.glossary();
    const words = (query.q ?? "").toLowerCase().split(/\s+/);
    const found = [...glossary.graph.concepts.values()]
      .filter(({ scheme }) => (query.scheme ?? scheme) === scheme)
      .filter((node) => (query.type ?? node.written.type) === node.written.type && hasWords(node, words))
      .sort((a, b) => (a.id < b.id ? -1 : 1));
    const { items, next } = pageFrom(found, query);
    return { items: items.map((node) => glossary.conceptSummary(node)), next };
  },
});

async function historyOf(id: string, vocabulary: Vocabulary, query: Paging) {
  const { items, next } = await vocabulary.history(id, query);
  const earlier = next === null ? [] : (await vocabulary.history(id, { cursor: next, limit: 1 })).items;
  const line = [...items, ...earlier];
  const shown = items.map(({ value, at, revision, proposal, proposedBy, approvedBy }, index) => {
    const { action, keys } = differenceOf({ id, before: line[index + 1]?.value ?? null, after: value });
    return { revision, at: timeOf(at), proposal, proposedBy, approvedBy, action, keys };
  });
  return { items: shown, next };
}

const concept = endpoint({
  ...reading,
  id: "getConcept",
  path: "/semantic/concepts/:concept",
  summary: "One concept: what it inherits, its relationships, the fields bound to it and its history",
  params: shapes.conceptName,
  query: paging,
  answer: shapes.conceptDetail,
  refusals: ["invalid_input", "too_costly"],
  async handle({ params, query, caller, signal }, services) {
    const concepts = services.part(ConceptShelf);
    const glossary = await concepts.glossary();
    const node = glossary.concept(params.concept);
    const { id } = node;
    const meaning = glossary.graph.meaningOf(id);
    const readOnly = glossary.readOnly(node.scheme);
    const { usages } = await concepts.usages(caller, signal);
    return {
      ...glossary.conceptSummary(node),
      ...{ owner: node.owner ?? null, readOnly, unit: meaning.unit ?? null },
      constraints: Object.entries(meaning.constraints).map(([concept, keywords]) => ({ concept, keywords })),
      relationships: relationshipsOf(node),
      bindings: usages.flatMap(({ contract, version, status, bindings, meanings }) =>
        bindings
          .filter(({ concept }) => concept === id)
          .map(({ field }) => ({
            contract,
            version,
            status,
            field,
            current: jsonEqual(meanings[id], meaning),
          })),
      ),
      history: readOnly ? { items: [], next: null } : await historyOf(id, concepts.vocabulary(), query),
    };
  },
});

const impact = endpoint({
  ...reading,
  id: "getConceptImpact",
  path: "/semantic/concepts/:concept/impact",
  summary: "Every concept, contract, field and consumer that a change to a concept would touch",
  params: shapes.conceptName,
  answer: shapes.impact,
  refusals: ["too_costly"],
  async handle({ params, caller, signal }, services) {
    const concepts = services.part(ConceptShelf);
    const glossary = await concepts.glossary();
    const { id } = glossary.concept(params.concept);
    return impactOf(glossary.graph, id, (await concepts.usages(caller, signal)).usages);
  },
});

/** Of the two ends that each have it, one gives it. */
const isFirstEnd = ({ from, relation, to }: shapes.Relationship): boolean =>
  relation === "broader" || relation === "replaced_by" || (relation !== "narrower" && from <= to);

const relationships = endpoint({
  ...reading,
  id: "getRelationships",
  path: "/semantic/relationships",
  summary: "The graph of concepts",
  query: shapes.graphQuery,
  answer: shapes.graph,
  refusals: ["not_found"],
  async handle({ query }, services) {
    const concepts = services.part(ConceptShelf);
    const glossary = await concepts.glossary();
    const nodes = [...glossary.graph.concepts.values()];
    const only = query.scheme === undefined ? undefined : glossary.scheme(query.scheme).scheme;
    const own = new Set(nodes.flatMap(({ id, scheme }) => ((only ?? scheme) === scheme ? id : [])));
    const relationships = nodes
      .flatMap(relationshipsOf)
      .filter((each) => isFirstEnd(each) && (own.has(each.from) || own.has(each.to)));
    const ends = new Set(relationships.flatMap(({ from, to }) => [from, to]));
    const shown = nodes.filter(({ id }) => own.has(id) || ends.has(id));
    return { concepts: shown.map((node) => glossary.conceptSummary(node)), relationships };
  },
});

const health = endpoint({
  ...reading,
  id: "getSemanticHealth",
  path: "/semantic/health",
  summary: "What is wrong in the schemes and their bindings, and how many fields are bound",
  answer: shapes.health,
  refusals: ["too_costly"],
  async handle({ caller, signal }, services) {
    const concepts = services.part(ConceptShelf);
    const { schemes } = (await concepts.glossary()).graph;
    const { usages, unread } = await concepts.usages(caller, signal);
    const seesAll = caller.team === undefined;
    return { ...(await services.workshop.run("health", { schemes, usages, seesAll }, signal)), unread };
  },
});

export const semantic: EndpointGroup = {
  name: "semantic",
  endpoints: [schemes, scheme, list, concept, impact, relationships, health, ...proposalEndpoints],
};
