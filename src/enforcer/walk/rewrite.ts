import { isNumeric } from "../../value/exact-number.js";
import { isContainer, isJsonObject, setOwn } from "../../value/json-object.js";
import type { PathSegment } from "../../value/path.js";
import { type Coercion, NOT_COERCIBLE } from "../coercions/index.js";
import { refuseNesting } from "../emit/depth.js";
import { type Faults, messageFor } from "../report/faults.js";
import { isAlways, isInPlace, leadingTo, reach } from "../schema/graph.js";
import type { Edge, SchemaNode, Settings } from "../schema/node.js";
import { typesOf } from "../schema/types.js";
import { type Place, Places } from "./places.js";

export function rewrites({ settings }: SchemaNode): boolean {
  return settings.coercion !== undefined || settings.default !== undefined;
}

/** Whether it is known, before a value is judged, that the edge's schema is the one for it. */
export function isRewritable(edge: Edge, from: SchemaNode): boolean {
  const { name, applies } = edge.keyword;
  if (applies === "always" || applies === "members") return true;
  const branches = name === "anyOf" || name === "oneOf" ? from.settings[name] : undefined;
  return branches?.every((branch) => branch === edge.target || typesOf(branch)?.join() === "null") === true;
}

interface Facts {
  /** Something at or below this place can change. */
  readonly active: boolean;
  readonly coercions: Settings["coercion"];
  /** Without those in the other branch of a "this or null" union. */
  readonly coercionsOfNull: Settings["coercion"];
  readonly fallback: Settings["default"] | undefined;
  readonly message: string | undefined;
  /** Keys that the schema does not name can change too. */
  readonly open: boolean;
  /** The named keys that can change. */
  readonly keys: readonly string[];
}

/** Undefined for a schema that has neither coercions nor applied defaults. */
export function rewriterOf(root: SchemaNode, maxDepth: number): Rewriter | undefined {
  const active = leadingTo(root, rewrites);
  return active.size === 0 ? undefined : new Rewriter(root, active, maxDepth);
}

function survey(given: readonly SchemaNode[], active: ReadonlySet<SchemaNode>) {
  const nodes = reach(given, (edge, from) => isInPlace(edge) && isRewritable(edge, from));
  const coercionsIn = (some: SchemaNode[]) => some.flatMap(({ settings }) => settings.coercion ?? []);
  const fields = nodes.flatMap(({ settings }) => [...(settings.properties ?? [])]);
  const forOtherKeys = ({ keyword, target }: Edge) =>
    keyword.on === "object" && keyword.name !== "properties" && active.has(target);
  const facts: Facts = {
    active: nodes.some((node) => active.has(node)),
    coercions: coercionsIn(nodes),
    coercionsOfNull: coercionsIn(reach(given, isAlways)),
    fallback: nodes.find(({ settings }) => settings.default)?.settings.default,
    message: nodes.flatMap(({ settings }) => messageFor(settings.error_message, "coercion") ?? [])[0],
    open: nodes.some(({ edges }) => edges.some(forOtherKeys)),
    keys: [...new Set(fields.filter(([, field]) => active.has(field)).map(([key]) => key))],
  };
  return { nodes, facts };
}

/** Applies coercions and defaults. It copies only the objects and arrays on the way to a change. */
export class Rewriter {
  readonly #root: Place<Facts>;
  readonly #maxDepth: number;

  constructor(root: SchemaNode, active: ReadonlySet<SchemaNode>, maxDepth: number) {
    this.#root = new Places((given) => survey(given, active)).of([root]);
    this.#maxDepth = maxDepth;
  }

  rewrite(value: unknown, faults: Faults): unknown {
    return this.#visit(this.#root, value, [], faults);
  }

  #visit(place: Place<Facts>, given: unknown, path: PathSegment[], faults: Faults): unknown {
    const { coercions, coercionsOfNull, message } = place.facts;
    let value = given;
    for (const { name, convert } of given === null ? coercionsOfNull : coercions) {
      const converted = attempt(convert, value);
      if (converted !== NOT_COERCIBLE) value = converted;
      // Whether null is allowed is for `type` to say.
      else if (value !== null) {
        const demand = `must be a value that ${name} can convert without loss`;
        faults.add({ code: "coercion", expected: name, demand, message }, given, [...path]);
        return given;
      }
    }
    if (path.length >= this.#maxDepth) refuseNesting(value);
    if (Array.isArray(value)) return this.#visitItems(place, value, path, faults);
    return isJsonObject(value) ? this.#visitKeys(place, value, path, faults) : value;
  }

  #visitItems(place: Place<Facts>, items: unknown[], path: PathSegment[], faults: Faults): unknown[] {
    let result = items;
    for (let index = 0; index < items.length; index++) {
      const item = this.#visitMember(place.item(index), items[index], index, path, faults);
      if (Object.is(item, items[index])) continue;
      if (result === items) result = [...items];
      result[index] = item;
    }
    return result;
  }

  #visitKeys(place: Place<Facts>, object: Record<string, unknown>, path: PathSegment[], faults: Faults) {
    const { open, keys } = place.facts;
    let result = object;
    for (const key of open ? new Set([...Object.keys(object), ...keys]) : keys) {
      const field = place.field(key);
      const given = Object.hasOwn(object, key) ? object[key] : undefined;
      const filled = given === undefined ? copyOf(field.facts.fallback?.value) : given;
      const member = filled === undefined ? given : this.#visitMember(field, filled, key, path, faults);
      if (Object.is(member, given)) continue;
      if (result === object) result = { ...object };
      setOwn(result, key, member);
    }
    return result;
  }

  #visitMember(place: Place<Facts>, member: unknown, key: PathSegment, path: PathSegment[], faults: Faults) {
    if (!place.facts.active) return member;
    path.push(key);
    const result = this.#visit(place, member, path, faults);
    path.pop();
    return result;
  }
}

/** A user's coercion that throws has not converted the value, and must not stop the route. */
function attempt(convert: Coercion, value: unknown): unknown {
  try {
    const converted = convert(value);
    return converted === value || isStorable(converted) ? converted : NOT_COERCIBLE;
  } catch {
    return NOT_COERCIBLE;
  }
}

/** A cycle or a Set would halt the route or be forwarded as something else. What has `toJSON` says what it is. */
function isStorable(value: unknown, above: readonly unknown[] = []): boolean {
  if (value === null || typeof value === "string" || typeof value === "boolean" || isNumeric(value))
    return true;
  if (!isContainer(value)) return (value as { toJSON?(): unknown } | undefined)?.toJSON?.() != null;
  return (
    !above.includes(value) &&
    Object.values(value).every((member) => member === undefined || isStorable(member, [...above, value]))
  );
}

/** Each message gets its own default, which its receiver may change. */
function copyOf(value: unknown): unknown {
  if (!isContainer(value)) return value;
  if (Array.isArray(value)) return value.map(copyOf);
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, copyOf(member)]));
}
