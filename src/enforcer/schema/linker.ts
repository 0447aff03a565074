import type { Keyword } from "../keywords/keyword.js";
import type { SchemaOptions } from "../options.js";
import { SchemaError, type SchemaProblem } from "../schema-error.js";
import type { Location } from "./location.js";
import { type Pattern, SchemaNode } from "./node.js";
import { Registry } from "./registry.js";

const MAX_NODES = 200_000;

/** For each dynamic anchor, the outermost schema that has set it on the way here. */
export type Scope = ReadonlyMap<string, Location>;

export type MetaCheck = (
  location: Location,
  keywords: readonly Keyword[],
  options: SchemaOptions,
) => SchemaProblem[];

/** What one compilation has found so far: a node for each schema and dynamic scope, and the problems. */
export class Linker {
  readonly options: SchemaOptions;
  readonly metaCheck: MetaCheck;
  readonly registry: Registry;
  readonly scopes = new Map<SchemaNode, Scope>();
  readonly problems: SchemaProblem[] = [];
  readonly warnings: SchemaProblem[] = [];
  /** By source: a schema repeats its patterns, and some take milliseconds to compile. */
  readonly patterns = new Map<string, Pattern>();
  readonly #nodes = new Map<Location, Map<string, SchemaNode>>();
  readonly #anchorIds = new Map<Location, number>();

  constructor(options: SchemaOptions, metaCheck: MetaCheck) {
    this.options = options;
    this.metaCheck = metaCheck;
    this.registry = new Registry(options.schemas);
  }

  nodeAt(location: Location, outer: Scope): SchemaNode {
    const scope = this.#entering(location, outer);
    const key = scope.size === 0 ? "" : this.#keyOf(scope);
    const variants = this.#nodes.get(location) ?? new Map<string, SchemaNode>();
    const known = variants.get(key);
    if (known) return known;
    if (this.scopes.size >= MAX_NODES) {
      throw new SchemaError([location.problem(`the schema has more than ${MAX_NODES} subschemas`)]);
    }
    const node = new SchemaNode(this.scopes.size, location);
    this.#nodes.set(location, variants.set(key, node));
    this.scopes.set(node, scope);
    return node;
  }

  /** A keyword or format that Weir does not know, and so cannot enforce. */
  unknown(at: Location, problem: SchemaProblem): void {
    (this.refusesUnknownAt(at) ? this.problems : this.warnings).push(problem);
  }

  /** A document that is only referred to is plain JSON Schema, and may be someone else's. */
  refusesUnknownAt(at: Location): boolean {
    if (at.document.askedBy !== undefined) return true;
    return this.options.unknownKeywords !== "annotate" && this.isInRootDocument(at);
  }

  isInRootDocument(at: Location): boolean {
    const [root] = this.scopes.keys();
    return root?.location.document === at.document;
  }

  #entering({ resource, dialect }: Location, outer: Scope): Scope {
    if (dialect.version < 2019) return outer;
    const added = [...this.registry.anchorsOf(resource).dynamic].filter(([name]) => !outer.has(name));
    return added.length === 0 ? outer : new Map([...outer, ...added]);
  }

  #keyOf(scope: Scope): string {
    const ids = this.#anchorIds;
    for (const anchor of scope.values()) if (!ids.has(anchor)) ids.set(anchor, ids.size);
    return [...scope.values()]
      .map((anchor) => ids.get(anchor))
      .sort()
      .join();
  }
}
