import type { Keywords, Schema } from "../../model/model.js";
import { holds } from "../logic/holds.js";
import type { Term } from "../logic/term.js";
import type { Terms } from "../logic/terms.js";
import type { Translation } from "./keywords.js";

/** Each branch that evaluates a whole class of keys or items doubles the cases. */
const MAX_OPEN_BRANCHES = 8;

type Of = (inner: Schema | undefined) => Term;

/** While `when` holds of the whole value, the members that `covers` picks count as evaluated. */
interface Cover {
  readonly when: Term;
  readonly covers: Term;
}

export function unevaluated(owner: Keywords, translation: Translation, of: Of): Term {
  const { terms, open } = translation;
  if ((owner.unevaluatedProperties ?? owner.unevaluatedItems) === undefined) return terms.true;
  // Through a reference, a schema can be a part of its own conditions.
  if (open.has(owner)) return terms.opaque(`unevaluated in ${terms.identity(owner)}`);
  open.add(owner);
  const term = terms.and(
    unevaluatedProperties(owner, translation, of),
    unevaluatedItems(owner, translation, of),
  );
  open.delete(owner);
  return term;
}

/** The schemas that judge the same value as `owner`, each with the condition under which it does. */
function applied(owner: Keywords, { terms, definition }: Translation, of: Of): [Keywords, Term][] {
  const found: [Keywords, Term][] = [[owner, terms.true]];
  for (const [schema, when] of found) {
    const add = (inner: Schema | undefined, condition: Term) => {
      if (typeof inner !== "object") return;
      const joint = terms.and(when, condition);
      if (!found.some(([other, known]) => other === inner && known === joint)) found.push([inner, joint]);
    };
    if (schema.$ref !== undefined) add(definition(schema.$ref), terms.true);
    for (const part of schema.allOf ?? []) add(part, terms.true);
    for (const branch of [...(schema.anyOf ?? []), ...(schema.oneOf ?? [])]) add(branch, of(branch));
    for (const [key, inner] of schema.dependentSchemas ?? []) add(inner, terms.field(key));
    if (schema.if === undefined) continue;
    for (const inner of [schema.if, schema.then]) add(inner, of(schema.if));
    add(schema.else, terms.not(of(schema.if)));
  }
  return found;
}

/** `build` is given what is covered, once for each way in which the conditions can fall. */
function byCases(covers: readonly Cover[], terms: Terms, build: (covered: Term) => Term): Term {
  const certain = terms.any(covers.filter(({ when }) => when === terms.true).map((cover) => cover.covers));
  const open = covers.filter(({ when, covers }) => when !== terms.true && covers !== terms.false);
  if (open.length > MAX_OPEN_BRANCHES) {
    return terms.opaque(
      `unevaluated ${build(certain).id} ${open.map(({ when, covers }) => [when.id, covers.id])}`,
    );
  }
  const decide = ([first, ...rest]: readonly Cover[], covered: Term): Term =>
    first
      ? terms.choose(first.when, decide(rest, terms.or(covered, first.covers)), decide(rest, covered))
      : build(covered);
  return decide(open, certain);
}

function unevaluatedProperties(owner: Keywords, translation: Translation, of: Of): Term {
  const { terms } = translation;
  if (owner.unevaluatedProperties === undefined) return terms.true;
  const demand = of(owner.unevaluatedProperties);
  const schemas = applied(owner, translation, of).map(([schema, when]) => {
    const takesAll =
      (schema.additionalProperties ?? (schema === owner ? undefined : schema.unevaluatedProperties)) !==
      undefined;
    const patterns = [...(schema.patternProperties?.keys() ?? [])].map((source) => terms.matches(source));
    return {
      when,
      covers: takesAll ? terms.true : terms.any(patterns),
      names: [...(schema.properties?.keys() ?? [])],
    };
  });
  const names = [...new Set(schemas.flatMap((schema) => schema.names))];
  const named = names.map((key) => {
    const evaluating = schemas.filter((schema) => schema.names.includes(key) || holds(schema.covers, key));
    return terms.or(...evaluating.map(({ when }) => when), terms.ifField(key, demand));
  });
  const others = (covered: Term) =>
    terms.everyEntry(terms.not(terms.or(terms.among(names), covered)), demand);
  return terms.and(...named, byCases(schemas, terms, others));
}

function unevaluatedItems(owner: Keywords, translation: Translation, of: Of): Term {
  const { terms } = translation;
  if (owner.unevaluatedItems === undefined) return terms.true;
  const schemas = applied(owner, translation, of).map(([schema, when]) => {
    const takesAll = (schema.items ?? (schema === owner ? undefined : schema.unevaluatedItems)) !== undefined;
    return {
      when,
      covers: takesAll ? terms.true : of(schema.contains ?? false),
      length: schema.prefixItems?.length ?? 0,
    };
  });
  const longest = Math.max(...schemas.map(({ length }) => length));
  return byCases(schemas, terms, (covered) => {
    const demand = terms.or(covered, of(owner.unevaluatedItems));
    const first = Array.from({ length: longest }, (_, index) => {
      const evaluating = schemas.filter(({ length }) => length > index).map(({ when }) => when);
      return terms.or(...evaluating, terms.not(terms.item(index, terms.not(demand))));
    });
    return terms.and(...first, terms.everyItem(longest, demand));
  });
}
