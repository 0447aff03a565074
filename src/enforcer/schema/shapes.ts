import type { Deprecation, Shape } from "../../value/shape.js";
import { describes, isAlways, isInPlace, keyOf, leadingTo, reach } from "./graph.js";
import { jointSchemasOfKey, namedKeys, restOf, schemasOfKey, tupleOf } from "./members.js";
import type { SchemaNode } from "./node.js";
import { commonTypes, eitherTypes, type Types, typesOf } from "./types.js";

/** Messages choose which shapes are asked for, so the number kept has a bound. */
const MAX_KEPT = 10_000;

/** The schemas given to one place, from the surest to the most remote; each list holds the one before. */
interface Sources {
  readonly certain: readonly SchemaNode[];
  readonly possible: readonly SchemaNode[];
  readonly mentioned: readonly SchemaNode[];
}

/** The shapes of one schema's places. */
export class Shapes {
  readonly #kept = new Map<string, SchemaShape>();
  #leadToPii: ReadonlySet<SchemaNode> = new Set();
  #leadToDeprecation: ReadonlySet<SchemaNode> = new Set();

  of(root: SchemaNode): SchemaShape {
    this.#leadToPii = leadingTo(root, ({ settings }) => settings.pii === true);
    this.#leadToDeprecation = leadingTo(root, ({ settings }) => settings.deprecated === true);
    return this.at({ certain: [root], possible: [root], mentioned: [root] }, false);
  }

  at(sources: Sources, insidePii: boolean): SchemaShape {
    const key = [keyOf(sources.certain), keyOf(sources.possible), keyOf(sources.mentioned), insidePii].join(
      ";",
    );
    const holdsPii = sources.mentioned.some((node) => this.#leadToPii.has(node));
    const shape = this.#kept.get(key) ?? new SchemaShape(this, sources, insidePii, holdsPii);
    if (this.#kept.size < MAX_KEPT) this.#kept.set(key, shape);
    return shape;
  }

  leadsToDeprecation(nodes: readonly SchemaNode[]): boolean {
    return nodes.some((node) => this.#leadToDeprecation.has(node));
  }
}

function deprecationOf({ certain, possible }: Sources): Deprecation | undefined {
  const markOf = (nodes: readonly SchemaNode[]) =>
    reach(nodes, isAlways).find(({ settings }) => settings.deprecated);
  const inBranches = possible.map((node) => markOf([node]));
  const mark = markOf(certain) ?? (inBranches.includes(undefined) ? undefined : inBranches[0]);
  return mark && { sunset: mark.settings.sunset, replacedBy: mark.settings.replaced_by };
}

export class SchemaShape implements Shape {
  readonly types: Types;
  readonly format: string | undefined;
  readonly pii: boolean;
  readonly holdsPii: boolean;
  readonly deprecation: Deprecation | undefined;
  readonly holdsDeprecation: boolean;
  readonly fieldNames: readonly string[];
  /** The keys that the schema does not name are personal data themselves. */
  readonly hasPiiKeys: boolean;
  /** Meeting one of these again, further in, is what makes a path recursive. */
  readonly origins: readonly SchemaNode[];
  readonly #shapes: Shapes;
  readonly #applied: Sources;
  readonly #names: ReadonlySet<string>;
  readonly #children = new Map<string | number, SchemaShape | undefined>();

  constructor(shapes: Shapes, sources: Sources, insidePii: boolean, holdsPii: boolean) {
    const certain = reach(sources.certain, isAlways);
    const possible = reach(sources.possible, describes);
    const mentioned = reach(sources.mentioned, isInPlace);
    this.#shapes = shapes;
    this.#applied = { certain, possible, mentioned };
    this.#names = new Set(mentioned.flatMap(namedKeys));
    this.origins = sources.mentioned;
    this.fieldNames = [...this.#names];

    const typesIn = (nodes: readonly SchemaNode[]) => nodes.map((node) => typesOf(node));
    const either = sources.possible.length > 0 ? eitherTypes(typesIn(sources.possible)) : undefined;
    this.types = commonTypes(typesIn(sources.certain)) ?? either;
    const formatsIn = (nodes: SchemaNode[]) => nodes.flatMap(({ settings }) => settings.format?.name ?? []);
    const formats = new Set(formatsIn(possible));
    this.format = formatsIn(certain)[0] ?? (formats.size === 1 ? [...formats][0] : undefined);

    this.holdsDeprecation = shapes.leadsToDeprecation(sources.mentioned);
    this.deprecation = this.holdsDeprecation ? deprecationOf(sources) : undefined;

    const marked = ({ settings }: SchemaNode) => settings.pii === true;
    this.pii = insidePii || mentioned.some(marked);
    this.holdsPii = this.pii || holdsPii;
    this.hasPiiKeys = mentioned.some(
      ({ settings: { propertyNames, patternProperties, additionalProperties } }) => {
        if (propertyNames && reach([propertyNames]).some(marked)) return true;
        return (
          this.pii &&
          Boolean(propertyNames ?? patternProperties ?? additionalProperties?.rejectsAll === false)
        );
      },
    );
  }

  get requiredNames(): readonly string[] {
    return [...new Set(this.#applied.certain.flatMap(({ settings }) => [...(settings.required ?? [])]))];
  }

  names(key: string): boolean {
    return this.#names.has(key);
  }

  field(name: string): SchemaShape | undefined {
    if (this.#children.has(name)) return this.#children.get(name);
    const { certain, possible, mentioned } = this.#applied;
    const sources = {
      certain: certain.flatMap((node) => schemasOfKey(node, name)),
      possible: jointSchemasOfKey(possible, name),
      // A branch that names the key may fail, and leave it to `unevaluatedProperties` after all.
      mentioned: mentioned.flatMap((node) =>
        certain.some((sure) => sure.settings.properties?.has(name))
          ? schemasOfKey(node, name)
          : jointSchemasOfKey([node], name),
      ),
    };
    const shape = this.#child(sources, this.names(name));
    if (this.names(name)) this.#children.set(name, shape);
    return shape;
  }

  item(): SchemaShape | undefined {
    if (this.#children.has(0)) return this.#children.get(0);
    const { certain, possible, mentioned } = this.#applied;
    const itemsOf = (node: SchemaNode) =>
      [...tupleOf(node), restOf(node), node.settings.unevaluatedItems].filter((item) => item !== undefined);
    const sources = {
      certain: certain.flatMap((node) => (tupleOf(node).length === 0 && restOf(node)) || []),
      possible: possible.flatMap(itemsOf),
      mentioned: mentioned.flatMap((node) => itemsOf(node).concat(node.settings.contains ?? [])),
    };
    this.#children.set(0, this.#child(sources, false));
    return this.#children.get(0);
  }

  #child(sources: Sources, named: boolean): SchemaShape | undefined {
    const usable = (nodes: readonly SchemaNode[]) => nodes.filter((node) => !node.rejectsAll);
    const mentioned = usable(sources.mentioned);
    if (mentioned.length === 0 && !named) return undefined;
    return this.#shapes.at(
      { certain: usable(sources.certain), possible: usable(sources.possible), mentioned },
      this.pii,
    );
  }
}
