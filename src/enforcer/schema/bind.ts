import { allOf } from "../keywords/applicator/all-of.js";
import { KEYWORDS } from "../keywords/index.js";
import { DIALECTS } from "./dialect.js";
import { describes, reach } from "./graph.js";
import type { Linker } from "./linker.js";
import { Location } from "./location.js";
import type { SchemaNode } from "./node.js";
import { orNull } from "./or-null.js";
import { readSchema } from "./read-schema.js";
import { allowsType, typesOf } from "./types.js";

/** What a concept demands does not depend on a contract's draft, nor on its `formats: annotate`. */
const DIALECT = { ...DIALECTS["2020-12"], assertsFormats: true };

/**
 * Gives each bound schema its concept's `pii` mark, and its constraints as further parts of an `allOf`.
 * So whatever reads the graph afterwards (checks, redaction, rules, diffs, exports) needs no word of concepts.
 */
export function bindConcepts(linker: Linker): void {
  const bound = [...linker.scopes.keys()].filter(({ settings }) => settings.concept);
  // First for all, since one bound schema may be a part of another.
  const nullable = new Set(bound.filter(offersNull));
  for (const node of bound) node.ownTypes = typesOf(node);

  const parts = new Map<string, SchemaNode>();
  for (const node of bound) {
    const { concept, pii, constraints = {} } = node.settings.concept ?? {};
    if (pii && node.settings.pii === false) {
      const message = `"pii: false" has no effect, since the concept ${concept} is personal data`;
      linker.warnings.push(node.location.problem(message, ["pii"]));
    }
    if (pii) node.settings.pii = true;
    for (const [source, schema] of Object.entries(constraints)) {
      const key = `${source} ${nullable.has(node)} ${concept}`;
      const part =
        parts.get(key) ?? read(nullable.has(node) ? orNothing(schema) : schema, source, node, linker);
      parts.set(key, part);
      conjoin(node, part);
    }
  }
}

/** A schema that says nothing of types leaves them to its concept. */
function offersNull(node: SchemaNode): boolean {
  return (
    allowsType(typesOf(node), "null") &&
    reach([node], describes).some(
      ({ settings }) =>
        settings.type?.includes("null") || settings.enum?.includes(null) || settings.const?.value === null,
    )
  );
}

/** A validation of the user's own may turn null away. */
const orNothing = (schema: Readonly<Record<string, unknown>>): unknown =>
  "validations" in schema ? { anyOf: [schema, { type: "null" }] } : orNull(schema).schema;

function read(schema: unknown, source: string, field: SchemaNode, linker: Linker): SchemaNode {
  const concept = field.settings.concept?.concept;
  const askedBy = source === concept ? source : `${concept}, through ${source}`;
  const document = { uri: `concept:${source}`, askedBy, dialectNamed: () => DIALECT };
  const [known, faults] = [linker.scopes.size, linker.problems.length];
  const root = linker.nodeAt(Location.rootOf(document, schema, DIALECT), new Map());
  // The list grows while it is read.
  for (const [node, scope] of linker.scopes) if (node.id >= known) readSchema(node, scope, linker);
  for (const { message } of linker.problems.splice(faults))
    linker.problems.push(field.location.problem(`in the concept ${source}: ${message}`, ["concept"]));
  return root;
}

function conjoin(node: SchemaNode, part: SchemaNode): void {
  node.settings.allOf = [...(node.settings.allOf ?? []), part];
  node.edges.push({ keyword: allOf, target: part });
  if (node.keywords.includes(allOf)) return;
  node.keywords.push(allOf);
  node.keywords.sort((a, b) => KEYWORDS.indexOf(a) - KEYWORDS.indexOf(b));
}
