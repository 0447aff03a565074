import type { SchemaNode } from "../../../enforcer/schema/node.js";
import { Losses } from "../../losses.js";
import { buildModel } from "../../model/build-model.js";
import { addLifecycle } from "../../model/lifecycle.js";
import type { Term } from "../logic/term.js";
import type { Terms } from "../logic/terms.js";
import { type Both, both, SIDES, type Side, type Version } from "../version.js";
import { ExtensionTerms } from "./extensions.js";
import { termOf } from "./keywords.js";

/** What the model leaves out and the comparison puts back. Any other loss leaves it without a proof. */
const MADE_UP_FOR = /^(coercions|filling in defaults|the format |the validation )/;

export interface SchemaMeaning {
  /** What the schema, `strict` and the lifecycle demand of a message after its coercions and defaults. */
  readonly term: Term;
  /** What the term does not capture. */
  readonly gaps: readonly string[];
}

interface Definition {
  readonly side: Side;
  readonly name: string;
}

export function schemaMeanings(
  versions: Both<Version>,
  roots: Both<SchemaNode>,
  terms: Terms,
): Both<SchemaMeaning> {
  const sides = both((side) => {
    const { contract, extensions } = versions[side];
    const losses = new Losses();
    const model = buildModel(contract.definition, {
      strict: contract.definition.options.strict,
      extensions,
      losses,
    });
    // Without a state field, no message has a state.
    if (contract.definition.lifecycle?.state_field !== undefined) addLifecycle(model, contract, losses);
    return { model, losses, own: new ExtensionTerms(versions[side], roots[side], terms) };
  });
  const translate = ({ side, name }: Definition, reference: (name: string) => Term): Term => {
    const { model, own } = sides[side];
    const definition = (other: string) => model.definitions.get(other) ?? true;
    return termOf(definition(name), {
      terms,
      open: new Set(),
      reference,
      definition,
      extensions: (schema) => own.of(schema),
    });
  };

  const all = SIDES.flatMap((side) =>
    [...sides[side].model.definitions.keys()].map((name) => ({ side, name })),
  );
  const classes = alikeDefinitions(all, translate, terms);
  const reference = (side: Side, name: string): Term =>
    terms.ref(`definition ${classes.get(`${side} ${name}`)}`, () =>
      translate({ side, name }, (other) => reference(side, other)),
    );
  return both((side) => {
    const { model, losses, own } = sides[side];
    const gaps = losses.lines.filter((line) => !MADE_UP_FOR.test(line));
    if (own.isAmbiguous) gaps.push("two of its own formats or validations that are described alike");
    return { term: reference(side, model.root), gaps };
  });
}

/** Numbers the definitions, alike for those that say the same of definitions that are alike in turn. */
function alikeDefinitions(
  all: readonly Definition[],
  translate: (definition: Definition, reference: (name: string) => Term) => Term,
  terms: Terms,
): Map<string, number> {
  const forms = all.map((definition) => {
    const targets: string[] = [];
    const { id } = translate(definition, (name) => {
      const key = `${definition.side} ${name}`;
      if (!targets.includes(key)) targets.push(key);
      return terms.opaque(`reference ${targets.indexOf(key)}`);
    });
    return { key: `${definition.side} ${definition.name}`, id, targets };
  });
  let classes = new Map<string, number>();
  for (let count = 0; ; ) {
    const numbers = new Map<string, number>();
    const before = classes;
    classes = new Map();
    for (const { key, id, targets } of forms) {
      const form = `${id} ${targets.map((target) => before.get(target) ?? 0)}`;
      if (!numbers.has(form)) numbers.set(form, numbers.size);
      classes.set(key, numbers.get(form) ?? 0);
    }
    if (numbers.size === count) return classes;
    count = numbers.size;
  }
}
