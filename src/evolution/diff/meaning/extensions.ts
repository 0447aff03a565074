import { FORMATS } from "../../../enforcer/formats/index.js";
import { reach } from "../../../enforcer/schema/graph.js";
import type { SchemaNode } from "../../../enforcer/schema/node.js";
import { isNumeric } from "../../../value/exact-number.js";
import { stringifyJson } from "../../../value/stringify.js";
import type { Keywords } from "../../model/model.js";
import type { Term } from "../logic/term.js";
import type { Terms } from "../logic/terms.js";
import type { Version } from "../version.js";

/** A user's formats and validations: one is the same in both versions if its code and its arguments are. */
export class ExtensionTerms {
  readonly #formats = new Map<string, Set<Term>>();
  /** By what they expect, which is all that the model keeps of them. */
  readonly #validations = new Map<string, Set<Term>>();
  /** Two different checks go by one name, so the terms may say something else than the schema. */
  isAmbiguous = false;

  constructor({ extensions }: Version, root: SchemaNode, terms: Terms) {
    const note = (table: Map<string, Set<Term>>, name: string, term: Term) =>
      table.set(name, (table.get(name) ?? new Set()).add(term));
    for (const { settings, location } of extensions ? reach([root]) : []) {
      const { name: format = "", asserted } = settings.format ?? {};
      if (!asserted) note(this.#formats, format, terms.true);
      else if (asserted !== FORMATS[format]) {
        const applies = asserted.type === "string" ? terms.kind("string") : terms.number;
        const test = (value: unknown) =>
          (typeof value === "string" || isNumeric(value)) && asserted.test(value as never);
        const own = terms.opaque(`own format ${terms.identity(extensions?.formats?.[format]?.test)}`, {
          test,
        });
        note(this.#formats, format, terms.implies(applies, own));
      }
      for (const { name, expected, test } of settings.validations ?? []) {
        if (!Object.hasOwn(extensions?.validations ?? {}, name)) continue;
        const written = (location.value as { validations: Record<string, unknown> }).validations[name];
        const identity = `${terms.identity(extensions?.validations?.[name])} ${stringifyJson(written)}`;
        note(this.#validations, expected, terms.opaque(`own validation ${identity}`, { test }));
      }
    }
  }

  of({ format, notes }: Keywords): Term[] {
    const formats =
      format === undefined && notes?.format !== undefined ? this.#formats.get(notes.format) : undefined;
    const validations = (notes?.validations ?? []).map(
      (expected) => this.#validations.get(expected) ?? new Set<Term>(),
    );
    return [...(formats ? [formats] : []), ...validations].flatMap((found) => {
      this.isAmbiguous ||= found.size !== 1;
      return found.size === 1 ? [...found] : [];
    });
  }
}
