import { valueAt } from "../document/value-at.js";
import { isJsonObject } from "../value/json-value.js";
import type { ContractDefinition } from "./definition.js";
import { pointerSegments } from "./pointer.js";

/** A schema, with the document that its references start from. */
interface Place {
  readonly schema: Readonly<Record<string, unknown>>;
  readonly uri: string;
}

/** The values that the schema lists for the state field; undefined when it lists none. */
export function allowedStates(
  definition: ContractDefinition,
  field = definition.lifecycle?.state_field,
): string[] | undefined {
  if (field === undefined) return undefined;
  const documents = { ...definition.schemas, [definition.uri]: definition.schema };

  /** The schema, and all those that it refers to or is made of. */
  function parts(schema: unknown, uri: string, seen = new Set<unknown>()): Place[] {
    if (!isJsonObject(schema) || seen.has(schema)) return [];
    seen.add(schema);
    const asked = valueAt(definition.concepts, [String(schema.concept), "constraints"]) ?? {};
    const branches = [schema.allOf, schema.anyOf, schema.oneOf, Object.values(asked)].flat();
    const found = [{ schema, uri }, ...branches.flatMap((branch) => parts(branch, uri, seen))];
    if (typeof schema.$ref !== "string" || !URL.canParse(schema.$ref, uri)) return found;
    const [target = "", pointer = ""] = new URL(schema.$ref, uri).href.split("#");
    return [...found, ...parts(valueAt(documents, [target, ...pointerSegments(pointer)]), target, seen)];
  }
  const step = (places: readonly Place[], name: string): Place[] =>
    places.flatMap(({ schema, uri }) => parts(valueAt(schema, ["properties", name]), uri));

  const root = parts(definition.schema, definition.uri);
  const whole = step(root, field);
  const places = whole.length > 0 ? whole : field.split(".").reduce(step, root);
  const values = places.flatMap(({ schema }) =>
    [schema.enum, schema.const, valueAt(schema, ["validations", "only_allow", "allowed_values"])].flat(),
  );
  const states = values.flatMap((value) => stateName(value) ?? []);
  return states.length > 0 ? [...new Set(states)] : undefined;
}

/** A state may be a number or a boolean too, and is then named by its text. */
export function stateName(value: unknown): string | undefined {
  return typeof value === "object" || value === undefined ? undefined : String(value);
}

/** A contract's states: those that its state field allows, or else those that its lifecycle names. */
export function statesOf(definition: ContractDefinition, field?: string): string[] {
  return allowedStates(definition, field) ?? Object.keys(definition.lifecycle?.states ?? {});
}
