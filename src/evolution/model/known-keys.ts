import { isAlways, isInPlace, keyOf, reach } from "../../enforcer/schema/graph.js";
import { jointSchemasOfItem, jointSchemasOfKey, namedKeys, tupleOf } from "../../enforcer/schema/members.js";
import type { SchemaNode } from "../../enforcer/schema/node.js";
import type { Losses } from "../losses.js";
import { closes } from "./closing.js";
import type { Definitions } from "./definitions.js";
import type { Keywords, Schema } from "./model.js";
import { areExclusive, tagging } from "./unions.js";

/** Branches that can pass together double the cases, each. */
const MAX_CASES = 256;
const MAX_PLACES = 2000;
const LOSS = "strict, where too many subschemas overlap: an unknown key passes";

type Nodes = readonly SchemaNode[];

/** The first case whose test passes adds its schemas. When none does, `otherwise` is added. */
interface Choice {
  readonly id: string;
  readonly cases: readonly { test: () => Schema; adds: Nodes }[];
  readonly otherwise: Nodes;
}

interface Surroundings {
  readonly definitions: Definitions;
  readonly concerned: ReadonlySet<SchemaNode>;
  readonly losses: Losses;
  /** The node as a schema that lets unknown keys pass. */
  open(node: SchemaNode): Schema;
}

/**
 * `strict` where several schemas describe one value: a second schema, which only lists the known keys.
 * `unevaluatedProperties` would not do, as it cannot join what two subschemas say of one nested object.
 */
export class KnownKeys {
  readonly #around: Surroundings;
  readonly #places = new Set<string>();

  constructor(around: Surroundings) {
    this.#around = around;
  }

  of(given: Nodes, at: string): Schema {
    const { concerned, definitions } = this.#around;
    if (!given.some((node) => concerned.has(node))) return true;
    const key = keyOf(given);
    if (!this.#places.has(key) && this.#places.size >= MAX_PLACES) return this.#giveUp(at);
    this.#places.add(key);
    const name = `${at.split(".").slice(-2).join(" ")} keys`;
    return definitions.reference(`keys ${key}`, name, () => {
      return this.#cases(given, [], at, { left: MAX_CASES }) ?? this.#giveUp(at);
    });
  }

  /** Undefined when there are too many. */
  #cases(given: Nodes, decided: readonly string[], at: string, room: { left: number }): Schema | undefined {
    if (--room.left < 0) return undefined;
    const nodes = reach(given, isAlways);
    const choice = nodes
      .flatMap((node) => this.#choicesOf(node))
      .find((each) => !decided.includes(each.id) && this.#matters(each, nodes));
    if (!choice) return { ...this.#items(nodes, at), ...(closes(nodes) && this.#keys(nodes, at)) };

    const taking = (adds: Nodes) => this.#cases([...nodes, ...adds], [...decided, choice.id], at, room);
    let rest = taking(choice.otherwise);
    for (const { test, adds } of choice.cases.toReversed()) {
      const then = taking(adds);
      if (then === undefined || rest === undefined) return undefined;
      rest = { if: test(), then, else: rest };
    }
    return rest;
  }

  #choicesOf(node: SchemaNode): Choice[] {
    const { open } = this.#around;
    const { settings } = node;
    const choices: Omit<Choice, "id">[] = [];
    for (const branches of [settings.anyOf, settings.oneOf]) {
      if (!branches) continue;
      const tagged = tagging(node, branches);
      const cases = branches.map((branch) => ({ test: () => tagged(branch, open(branch)), adds: [branch] }));
      const onlyOne = branches === settings.oneOf || areExclusive(node, branches);
      for (const group of onlyOne ? [cases] : cases.map((one) => [one])) {
        choices.push({ cases: group, otherwise: [] });
      }
    }
    const { if: condition, then, else: otherwise } = settings;
    if (condition) {
      const cases = [{ test: () => open(condition), adds: then ? [condition, then] : [condition] }];
      choices.push({ cases, otherwise: otherwise ? [otherwise] : [] });
    }
    for (const [key, schema] of [
      ...(settings.dependentSchemas ?? []),
      ...(settings.dependencies?.schemas ?? []),
    ]) {
      const test = (): Schema => ({ type: ["object"], required: [key] });
      choices.push({ cases: [{ test, adds: [schema] }], otherwise: [] });
    }
    return choices.map((choice, index) => ({ id: `${node.id}.${index}`, ...choice }));
  }

  /** Most conditions only ask more of keys that are known anyway. */
  #matters({ cases, otherwise }: Choice, nodes: Nodes): boolean {
    const { concerned } = this.#around;
    if (
      !closes(nodes) ||
      nodes.some(({ settings }) => settings.unevaluatedProperties ?? settings.unevaluatedItems)
    ) {
      return true;
    }
    const known = new Set(nodes.flatMap(namedKeys));
    return reach([...cases.flatMap(({ adds }) => adds), ...otherwise], isInPlace).some(
      (node) =>
        namedKeys(node).some((key) => !known.has(key)) ||
        node.keywords.some(({ name }) =>
          /^(const|enum|(pattern|additional|unevaluated)Properties)$/.test(name),
        ) ||
        node.edges.some((edge) => !isInPlace(edge) && concerned.has(edge.target)),
    );
  }

  #items(nodes: Nodes, at: string): Keywords {
    if (
      nodes.some(({ settings }) => settings.unevaluatedItems) &&
      nodes.some(({ settings }) => settings.contains)
    ) {
      this.#giveUp(at);
      return {};
    }
    const length = Math.max(...nodes.map((node) => tupleOf(node).length));
    const item = (index: number) => this.of(jointSchemasOfItem(nodes, index), `${at}[]`);
    const [prefixItems, items] = [Array.from({ length }, (_, index) => item(index)), item(length)];
    if ([...prefixItems, items].every((schema) => schema === true)) return {};
    return { ...(length > 0 && { prefixItems }), items };
  }

  #keys(nodes: Nodes, at: string): Keywords {
    const names = [...new Set(nodes.flatMap(namedKeys))];
    const properties = new Map(
      names.map((key) => [key, this.of(jointSchemasOfKey(nodes, key), `${at}.${key}`)]),
    );
    const patterns = nodes.flatMap(({ settings }) => settings.patternProperties ?? []);
    const additional = nodes.flatMap(({ settings }) => settings.additionalProperties ?? []);
    const others =
      additional.length > 0
        ? additional
        : nodes.flatMap(({ settings }) => settings.unevaluatedProperties ?? []);
    const additionalProperties = others.length > 0 && this.of(others, `${at}.*`);
    if (patterns.length === 0) return { properties, additionalProperties };

    // Which schemas meet at a key then depends on the key.
    if (
      [...patterns.map(({ node }) => node), ...additional].some((node) => this.#around.concerned.has(node))
    ) {
      this.#giveUp(`${at}.*`);
    }
    const patternProperties = new Map<string, Schema>(patterns.map(({ pattern }) => [pattern.source, true]));
    return { properties, patternProperties, additionalProperties };
  }

  #giveUp(at: string): true {
    this.#around.losses.add(LOSS, at);
    return true;
  }
}
