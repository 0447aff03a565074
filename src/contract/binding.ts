import type { Meaning } from "../enforcer/meaning.js";
import { type BoundFields, boundFieldsOf } from "../enforcer/schema/bound-fields.js";
import type { SchemaNode } from "../enforcer/schema/node.js";
import { commonTypes } from "../enforcer/schema/types.js";
import type { SchemaProblem } from "../enforcer/schema-error.js";
import type { Problem } from "../errors/load-error.js";
import type { JsonType } from "../value/shape.js";

/** A field that is bound to a concept. */
export interface Binding {
  /** As `items[].price`; `*` is any key, and `$` the whole message. */
  readonly field: string;
  /** The full name. */
  readonly concept: string;
  /** What the field's own keywords allow, without null; undefined for any. */
  readonly types?: readonly JsonType[] | undefined;
  /** The field's own. */
  readonly unit?: string | undefined;
  /** Where `concept` is written. */
  readonly place: Omit<Problem, "message">;
}

export interface Bindings {
  readonly bindings: readonly Binding[];
  readonly repeats: BoundFields["repeats"];
  /** How many fields there are, at any depth, and how many of them are bound. */
  readonly fields: number;
  readonly bound: number;
}

export function bindingsOf(root: SchemaNode, locate: (problem: SchemaProblem) => Problem): Bindings {
  const { bindings, ...rest } = boundFieldsOf(root);
  const described = bindings.map(({ field, node: { settings, location, ownTypes }, line }): Binding => {
    const { message, ...place } = locate(location.problem("", ["concept"]));
    const { concept } = settings.concept as Meaning;
    const types = commonTypes([ownTypes, ...line.map((outer) => outer.settings.type)]);
    const unit = line.find((outer) => outer.settings.unit)?.settings.unit;
    return { field, concept, types: types?.filter((type) => type !== "null"), unit, place };
  });
  return { bindings: described, ...rest };
}
