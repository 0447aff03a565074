import { actionOf, type Edit, isConcept } from "../../store/semantic/records.js";
import { jsonEqual } from "../../value/json-value.js";
import type { Difference } from "../shapes/semantic.js";

/** An edit, key by key. */
export function differenceOf(edit: Edit): Difference {
  const { id, before, after } = edit;
  const [was, is] = [before, after].map((value) => new Map(Object.entries(value ?? {}))) as [Keys, Keys];
  const keys = [...new Set([...is.keys(), ...was.keys()])]
    .filter((key) => !jsonEqual(was.get(key) ?? null, is.get(key) ?? null))
    .map((key) => ({ key, before: was.get(key), after: is.get(key) }));
  return { id, kind: isConcept(id) ? "concept" : "scheme", action: actionOf(edit), keys };
}

type Keys = Map<string, unknown>;
