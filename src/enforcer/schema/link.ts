import type { Meanings } from "../meaning.js";
import { DEFAULT_DRAFT, DRAFTS, type SchemaOptions } from "../options.js";
import { SchemaError, type SchemaProblem } from "../schema-error.js";
import { bindConcepts } from "./bind.js";
import { DIALECTS } from "./dialect.js";
import { checkGraph } from "./graph-check.js";
import { Linker, type MetaCheck } from "./linker.js";
import type { SchemaNode } from "./node.js";
import { readSchema } from "./read-schema.js";

/** Reads a schema, and all that it reaches, into a graph of nodes. */
export function link(
  schema: unknown,
  options: SchemaOptions,
  metaCheck: MetaCheck,
): { root: SchemaNode; warnings: SchemaProblem[]; meanings: Meanings | undefined } {
  const { uri = "", draft = DEFAULT_DRAFT } = options;
  if (!Object.hasOwn(DIALECTS, draft)) {
    const message = `the draft must be one of ${DRAFTS.join(", ")}, not ${String(draft)}`;
    throw new SchemaError([{ uri, path: [], message }]);
  }
  const linker = new Linker(options, metaCheck);
  const location = linker.registry.open(uri, schema, DIALECTS[draft]);
  linker.registry.index(location);
  const root = linker.nodeAt(location, new Map());
  // The list grows while it is read.
  for (const [node, scope] of linker.scopes) readSchema(node, scope, linker);

  if (linker.problems.length === 0) linker.problems.push(...checkGraph(root, [...linker.scopes.keys()]));
  if (linker.problems.length === 0) bindConcepts(linker);
  if (linker.problems.length > 0) throw new SchemaError(distinct(linker.problems));
  return { root, warnings: distinct(linker.warnings), meanings: meaningsIn(linker) };
}

function meaningsIn({ scopes }: Linker): Meanings | undefined {
  const named = [...scopes.keys()].flatMap(({ settings: { concept }, location }) =>
    concept ? [[String(Object(location.value).concept), concept] as const] : [],
  );
  return named.length > 0 ? Object.fromEntries(named.sort(([a], [b]) => (a < b ? -1 : 1))) : undefined;
}

/** A schema that is read in two dynamic scopes has its problems twice. */
function distinct(problems: readonly SchemaProblem[]): SchemaProblem[] {
  return [...new Map(problems.map((problem) => [JSON.stringify(problem), problem])).values()];
}
