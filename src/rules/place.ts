import { didYouMean } from "../errors/suggest.js";
import { isJsonObject } from "../value/json-object.js";
import { childPath, type PathSegment, ROOT_PATH } from "../value/path.js";
import type { JsonType, Shape } from "../value/shape.js";
import { quote, truncate } from "../value/text.js";
import { Cursor } from "./frame.js";
import { RuleError } from "./rule-error.js";

/** A cursor stands for each item of an array. */
export type Step = PathSegment | Cursor;

/** A part of the message that a rule names. */
export interface Place {
  readonly steps: readonly Step[];
  /** Undefined where the schema says nothing. */
  readonly shape: Shape | undefined;
  readonly redacted: boolean;
  /** It lies somewhere inside `steps`, under a key that the message chooses. */
  readonly unnamed?: boolean;
}

export function rootPlace(shape: Shape): Place {
  return { steps: [], shape, redacted: shape.holdsPii };
}

export function fieldOf(parent: Place, name: string, offset: number): Place {
  requireType(parent, "object", `it has no field ${quoteName(name)}`, offset);
  const shape = parent.shape?.field(name);
  const known = parent.shape?.fieldNames ?? [];
  const isRoot = parent.steps.length === 0 && !parent.unnamed;
  // `additionalProperties: true` describes no field.
  const described = known.includes(name) || shape?.types !== undefined || Boolean(shape?.fieldNames.length);
  const admitted = parent.shape?.admits?.(name);
  // An inner object that names no keys is free-form. Anywhere else, an unknown name is a slip.
  if (!(admitted ?? (described || (!isRoot && known.length === 0)))) {
    const where = isRoot ? "" : ` in ${pathOf(parent.steps)}`;
    const lack = admitted === false ? "the earlier steps leave" : "the schema has";
    throw new RuleError(`${lack} no field ${quoteName(name)}${where}.${didYouMean(name, known)}`, offset);
  }
  return child(parent, name, shape);
}

/** A field that the message chooses. Its key is no word of the contract, so it has no path of its own. */
export function otherFieldOf(parent: Place): Place {
  const isUniform = parent.shape?.fieldNames.length === 0;
  return { ...parent, shape: isUniform ? parent.shape?.field("") : undefined, unnamed: true };
}

export function itemOf(parent: Place, step: number | Cursor, offset: number): Place {
  requireType(parent, "array", "it has no items", offset);
  return child(parent, step, parent.shape?.item());
}

function child(parent: Place, step: Step, shape: Shape | undefined): Place {
  if (parent.unnamed) return { ...parent, shape };
  return { steps: [...parent.steps, step], shape, redacted: shape?.holdsPii ?? parent.redacted };
}

function requireType(place: Place, type: JsonType, consequence: string, offset: number): void {
  const types = soleType(place.shape) === "array" ? ["array"] : place.shape?.types;
  if (types === undefined || types.includes(type)) return;
  const subject = place.steps.length === 0 ? "the message" : pathOf(place.steps);
  throw new RuleError(`${subject} is not an ${type}, so ${consequence}`, offset);
}

/** The one type that a value here has unless it is null. */
export function soleType(shape: Shape | undefined): JsonType | undefined {
  // A schema that describes items and leaves out `type` still means an array.
  if (shape?.types === undefined) return shape?.item() && shape.fieldNames.length === 0 ? "array" : undefined;
  const types = new Set(shape.types);
  types.delete("null");
  if (types.has("number")) types.delete("integer");
  return types.size === 1 ? [...types][0] : undefined;
}

/** As `items[].sku`. */
export function pathOf(steps: readonly Step[]): string {
  return steps.reduce<string>(
    (path, step) => (step instanceof Cursor ? `${path === ROOT_PATH ? "" : path}[]` : childPath(path, step)),
    ROOT_PATH,
  );
}

/** Undefined when there is none. Inherited names, such as `constructor`, do not count. */
export function memberAt(parent: unknown, segment: PathSegment): unknown {
  if (typeof segment === "number") return Array.isArray(parent) ? parent[segment] : undefined;
  return isJsonObject(parent) && Object.hasOwn(parent, segment) ? parent[segment] : undefined;
}

export const quoteName = (name: string): string => quote(truncate(name, 60));
