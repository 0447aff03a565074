import { compareNumbers, isMultipleOf, isNumeric } from "../../../value/exact-number.js";
import { firstDuplicate, isJsonObject, jsonEqual, jsonTypeOf } from "../../../value/json-value.js";
import { countCodePoints } from "../../../value/text.js";
import type { Kind, Term, Truth } from "./term.js";

export function kindOf(value: unknown): Kind {
  const type = jsonTypeOf(value);
  return type === "number" ? "fraction" : (type as Kind);
}

export const negated = (truth: Truth): Truth => (truth === undefined ? undefined : !truth);

export function holdsForAll<T>(list: Iterable<T>, test: (each: T) => Truth): Truth {
  let truth: Truth = true;
  for (const each of list) {
    const result = test(each);
    if (result === false) return false;
    if (result === undefined) truth = undefined;
  }
  return truth;
}

export function holds(term: Term, value: unknown): Truth {
  switch (term.op) {
    case "and":
      return holdsForAll(term.parts, (part) => holds(part, value));
    case "not":
      return negated(holds(term.inner, value));
    case "ref":
      if (typeof value !== "object" || value === null) return holds(term.target(), value);
      // Candidates share their parts, which are never changed.
      if (!term.verdicts.has(value)) term.verdicts.set(value, holds(term.target(), value));
      return term.verdicts.get(value);
    case "kind":
      return term.kinds.includes(kindOf(value));
    case "among":
      return term.values.some((listed) => jsonEqual(listed, value));
    case "above":
      return isNumeric(value) && compareNumbers(value, term.limit) >= (term.orEqual ? 0 : 1);
    case "multiple":
      return isNumeric(value) && isMultipleOf(value, term.of);
    case "size":
      return kindOf(value) === term.on && sizeOf(value) >= term.least;
    case "matches":
    case "format":
      return typeof value === "string" && term.test(value);
    case "repeats":
      return Array.isArray(value) && firstDuplicate(value) !== undefined;
    case "item":
      return Array.isArray(value) && term.index < value.length && holds(term.inner, value[term.index]);
    case "some":
      return (
        Array.isArray(value) &&
        atLeast(
          term.least,
          value.slice(term.from).map((item) => holds(term.inner, item)),
        )
      );
    case "field":
      return isJsonObject(value) && Object.hasOwn(value, term.key) && holds(term.inner, value[term.key]);
    case "entry": {
      if (!isJsonObject(value)) return false;
      const fits = (key: string): Truth => {
        const chosen = holds(term.keys, key);
        const inner = chosen !== false && holds(term.inner, value[key]);
        return inner && chosen;
      };
      return atLeast(1, Object.keys(value).map(fits));
    }
    case "opaque":
      return term.test?.(value);
  }
}

function atLeast(least: number, truths: readonly Truth[]): Truth {
  if (truths.filter((truth) => truth === true).length >= least) return true;
  return truths.filter((truth) => truth !== false).length >= least ? undefined : false;
}

function sizeOf(value: unknown): number {
  if (typeof value === "string") return countCodePoints(value);
  return Array.isArray(value) ? value.length : Object.keys(value as object).length;
}
