import type { CompiledContract } from "../../contract/compiled-contract.js";
import { findField } from "../../contract/field-path.js";
import type { Losses } from "../losses.js";
import { conjoin, everySchema, type Keywords, type Model, type Schema } from "./model.js";
import { hasAny } from "./types.js";

/** Any of these may require a field again. */
const BRANCHING = ["$ref", "allOf", "anyOf", "oneOf", "if", "dependentSchemas", "dependentRequired"];

/** Writes lifecycle states into the model's root, as conditions on the state field. */
export function addLifecycle(model: Model, { definition, shape }: CompiledContract, losses: Losses): void {
  const { lifecycle } = definition;
  const root = model.definitions.get(model.root);
  const states = Object.entries(lifecycle?.states ?? {});
  if (!lifecycle || states.length === 0) return;
  // States hold for the whole message, and not where the root's schema recurs inside it.
  const recurs = everySchema(model).some(({ $ref }) => $ref === model.root);
  if (lifecycle.state_field === undefined || typeof root !== "object" || recurs) {
    losses.add("lifecycle states: the schema alone applies");
    return;
  }

  const keysOf = (name: string): string[] => {
    const field = findField(shape, name);
    return "segments" in field ? field.segments.map(String) : [];
  };
  const stateKeys = keysOf(lifecycle.state_field);
  const inState = (names: string[]) => having(stateKeys, { enum: names.flatMap(spellings) });

  const conditions: Keywords[] = [];
  for (const field of new Set(states.flatMap(([, state]) => state?.optional ?? []))) {
    const excusing = states.filter(([, state]) => state?.optional?.includes(field)).map(([name]) => name);
    const demand = withdrawRequired(root, keysOf(field));
    if (demand === undefined) losses.add("that a lifecycle state makes a field optional", field);
    else if (demand !== true) conditions.push({ if: inState(excusing), else: demand });
  }
  for (const [name, state] of states) {
    const allOf = (state?.required ?? []).map((field) => having(keysOf(field), { not: { type: ["null"] } }));
    if (allOf.length > 0) conditions.push({ if: inState([name]), then: { allOf } });
  }
  for (const condition of conditions) conjoin(root, { at: lifecycle.state_field, ...condition });
}

/** The state "1" is also the number 1. */
function spellings(name: string): unknown[] {
  const others = Number.isFinite(Number(name)) ? [Number(name)] : [true, false];
  return [name, ...others.filter((value) => String(value) === name)];
}

function having(keys: readonly string[], member: Keywords): Keywords {
  return keys.reduceRight<Keywords>(
    (inner, key) => ({ type: ["object"], required: [key], properties: new Map([[key, inner]]) }),
    member,
  );
}

/** Takes a field out of `required`, and gives the schema that asks for it. Undefined if that cannot be done. */
function withdrawRequired(
  schema: Schema | undefined,
  [key = "", ...below]: readonly string[],
): Schema | undefined {
  if (typeof schema !== "object" || hasAny(schema, BRANCHING)) return undefined;
  if (below.length > 0) {
    const inner = withdrawRequired(schema.properties?.get(key), below);
    return typeof inner === "object" ? { properties: new Map([[key, inner]]) } : inner;
  }
  if (!schema.required?.includes(key)) return true;
  schema.required = schema.required.filter((other) => other !== key);
  return { required: [key] };
}
