import { childPath, ROOT_PATH } from "../../value/path.js";
import { describes, isAlways, isInPlace, keyOf, reach } from "./graph.js";
import { restOf, tupleOf } from "./members.js";
import type { SchemaNode } from "./node.js";

/** Shared definitions can be reached by more paths than could be listed. Past this, each is visited once. */
const MAX_VISITS = 20_000;

export interface BoundFields {
  /** Each schema with a `concept`, at each place that it describes. */
  readonly bindings: readonly {
    readonly field: string;
    readonly node: SchemaNode;
    /** It and the schemas that bring it to this place by `$ref` or `allOf`, outermost first. */
    readonly line: readonly SchemaNode[];
  }[];
  /** Where recursion begins: `field` holds all that `like`, above it, does. */
  readonly repeats: readonly { readonly field: string; readonly like: string }[];
  /** The named keys at any depth, but for the objects that only hold others and are not bound themselves. */
  readonly fields: number;
  readonly bound: number;
}

interface Visit {
  readonly path: string;
  readonly given: readonly SchemaNode[];
  /** The path of the nearest named key, which stands for its items and values too. */
  readonly field: string | undefined;
  readonly above: readonly { readonly mark: string; readonly path: string }[];
}

/** Of a recursive schema, only the first level. */
export function boundFieldsOf(root: SchemaNode): BoundFields {
  const bindings: BoundFields["bindings"][number][] = [];
  const repeats: BoundFields["repeats"][number][] = [];
  const [fields, holders, bound] = [new Set<string>(), new Set<string>(), new Set<string>()];
  const seen = new Set<SchemaNode>();
  const visits: Visit[] = [{ path: ROOT_PATH, given: [root], field: undefined, above: [] }];
  for (const { path, given, field, above } of visits) {
    const nodes = reach(given, isInPlace).filter(({ location }) => location.document.askedBy === undefined);
    for (const node of nodes.filter(({ settings }) => settings.concept)) {
      bindings.push({
        field: path,
        node,
        line: nodes.filter((outer) => reach([outer], isAlways).includes(node)),
      });
      if (field !== undefined) bound.add(field);
    }
    if (field !== undefined) fields.add(field);
    const described = new Set(reach(given, describes));
    const mark = keyOf(nodes.filter(({ edges }) => !edges.every(isInPlace)));
    const like = above.find((each) => each.mark === mark)?.path;
    if (like !== undefined) repeats.push({ field: path, like });
    for (const [child, { members, isNamed }] of membersOf(nodes, path)) {
      const isField = isNamed && members.some(({ holder }) => described.has(holder));
      if (isField && field !== undefined) holders.add(field);
      const next = members.map(({ node }) => node);
      if (like !== undefined || (visits.length > MAX_VISITS && next.every((node) => seen.has(node))))
        continue;
      for (const node of next) seen.add(node);
      visits.push({
        path: child,
        given: next,
        field: isField ? child : field,
        above: [...above, { mark, path }],
      });
    }
  }
  const counted = [...fields].filter((field) => bound.has(field) || !holders.has(field));
  return { bindings, repeats, fields: counted.length, bound: bound.size };
}

function membersOf(nodes: readonly SchemaNode[], path: string) {
  const found = new Map<string, { members: { holder: SchemaNode; node: SchemaNode }[]; isNamed: boolean }>();
  const prefix = path === ROOT_PATH ? "" : path;
  for (const holder of nodes) {
    const add = (at: string, node: SchemaNode | undefined, isNamed = false): void => {
      if (!node || node.rejectsAll) return;
      const entry = found.get(at) ?? { members: [], isNamed };
      entry.members.push({ holder, node });
      found.set(at, entry);
    };
    const { properties = [], patternProperties = [], ...settings } = holder.settings;
    for (const [key, node] of properties) add(childPath(path, key), node, true);
    const { additionalProperties, unevaluatedProperties, propertyNames } = settings;
    for (const node of [
      ...patternProperties.map((each) => each.node),
      additionalProperties,
      unevaluatedProperties,
      propertyNames,
    ])
      add(prefix === "" ? "*" : `${prefix}.*`, node);
    for (const [index, node] of tupleOf(holder).entries()) add(childPath(path, index), node);
    for (const node of [restOf(holder), settings.unevaluatedItems, settings.contains])
      add(`${prefix}[]`, node);
  }
  return found;
}
