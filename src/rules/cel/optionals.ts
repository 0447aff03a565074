import { RuleError } from "../rule-error.js";
import { BOOL, join, type Operation, type Site, type Term } from "./term.js";

/** Null counts as absent, since JSON producers write one for the other. */
export function presence({ find, evaluate }: Term, at: number): Term {
  const read = find ?? evaluate;
  return { type: BOOL, at, constant: false, evaluate: () => (read() ?? null) !== null };
}

function misuse({ name, at }: Site, example: string): RuleError {
  return new RuleError(`${name} follows an optional field, as in message.?discount.${example}`, at);
}

export const OPTIONAL_METHODS: ReadonlyMap<string, Operation> = new Map(
  Object.entries<Operation>({
    hasValue([subject, ...rest], site) {
      if (!subject?.optional || rest.length > 0) throw misuse(site, "hasValue()");
      return presence(subject, site.at);
    },
    orValue([subject, fallback, ...rest], site) {
      if (!subject?.optional || fallback === undefined || rest.length > 0) throw misuse(site, "orValue(0)");
      // An empty list says nothing of its items, so the field's own type stays.
      const keepsType = fallback.constant && fallback.type.kind === subject.type.kind;
      const type = keepsType ? subject.type : join([subject.type, fallback.type]);
      return {
        type,
        at: site.at,
        constant: false,
        evaluate: () => (subject.find ?? subject.evaluate)() ?? fallback.evaluate(),
      };
    },
  }),
);
