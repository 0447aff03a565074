import { reach } from "../../enforcer/schema/graph.js";
import type { SchemaNode } from "../../enforcer/schema/node.js";
import { isJsonObject, jsonEqual } from "../../value/json-value.js";
import { stringifyJson } from "../../value/stringify.js";
import { rootOf, type Version } from "./version.js";

/** These hold schemas that count only where something refers to them. */
const STORES = ["$defs", "definitions"];
/** A plain JSON Schema gives its contract's version and status so. */
const ABOUT_THE_VERSION = ["$id", "version", "deprecated", "sunset"];

/** Every schema that is in use, as written, without where it lies. */
export function schemaContent(root: SchemaNode, { withNotes }: { withNotes: boolean }): unknown[] {
  const nodes = reach([root]);
  const numbers = new Map(nodes.map((node, index) => [node, index]));
  return nodes.map((node) => {
    const written = node.location.value;
    if (!isJsonObject(written)) return written;
    const entries = Object.entries(written).flatMap(([name, value]): [string, unknown][] => {
      const keyword = node.keywords.find((each) => each.name === name);
      if (
        STORES.includes(name) ||
        (node === root && ABOUT_THE_VERSION.includes(name)) ||
        !(keyword || withNotes)
      )
        return [];
      if (!keyword?.holds) return [[name, value]];
      const targets = node.edges
        .filter((edge) => edge.keyword === keyword)
        .map(({ target }) => numbers.get(target));
      const keys = keyword.holds === "map" ? Object.entries(value as object) : [];
      return [[name, [targets, keys.map(([key, member]) => (Array.isArray(member) ? [key, member] : key))]]];
    });
    return Object.fromEntries(entries);
  });
}

/** The keys of a contract that say something else, leaving out its version, status and sunset. */
export function differingKeys(a: Version, b: Version): string[] {
  const [before, after] = [contentOf(a), contentOf(b)];
  return Object.keys({ ...before, ...after }).filter(
    (key) => !jsonEqual(before[key] ?? null, after[key] ?? null),
  );
}

function contentOf(version: Version): Record<string, unknown> {
  const {
    name,
    version: number,
    status,
    sunset,
    uri,
    schema,
    schemas,
    draft,
    wire,
    options,
    governance,
    custom,
    ...rest
  } = version.contract.definition;
  // As written, so that a change to a concept shows as one of `concepts` alone.
  const unbound = {
    ...version.contract,
    definition: { ...version.contract.definition, concepts: undefined },
  };
  const content = { ...rest, ...options, ...governance, ...custom };
  return {
    ...JSON.parse(stringifyJson(content)),
    schema: [schemaContent(rootOf({ ...version, contract: unbound }), { withNotes: true }), wire ?? null],
  };
}
