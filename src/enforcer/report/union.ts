import { isJsonObject, jsonEqual, jsonTypeOf } from "../../value/json-value.js";
import type { Program } from "../emit/program.js";
import type { SchemaNode } from "../schema/node.js";
import { allowsType, eitherTypes } from "../schema/types.js";
import { type Branch, branchOf, tagKeysOf } from "./branch.js";
import { type Complaint, missing, NOTHING_ALLOWED, notAmong, wrongType } from "./complaint.js";
import type { Faults } from "./faults.js";

const SEVERAL_MATCH: Complaint = {
  code: "oneOf",
  expected: "exactly one matching branch",
  demand: "must match only one of its alternatives",
};

/** The branches of an `anyOf` or a `oneOf`, and which of them a value was meant for. */
export class Union {
  readonly #branches: readonly Branch[];
  readonly #program: Program;
  readonly #discriminator: string | undefined;
  /** The discriminator's choice is the verdict. It cannot be while a branch has no name to be chosen by. */
  readonly #decides: boolean;
  readonly #tagKeys: readonly string[];

  constructor(owner: SchemaNode, nodes: readonly SchemaNode[], program: Program) {
    this.#branches = nodes.map((node) => branchOf(node, owner));
    this.#program = program;
    const { key, decides = false } = owner.settings.discriminator ?? {};
    this.#discriminator = key;
    const isNamed = ({ tags, types }: Branch) => tags.has(key ?? "") || !allowsType(types, "object");
    this.#decides = decides && this.#branches.every(isNamed);
    this.#tagKeys = tagKeysOf(this.#branches, key);
  }

  /** The branches that describe a value. When none passes they all do, lest one fault be reported as many. */
  applied(value: unknown, depth: number): SchemaNode[] {
    const candidates = this.#named(value) ?? this.#ofType(value);
    const passing = candidates.length > 1 ? this.#passing(candidates, value, depth) : [];
    return (passing.length > 0 ? passing : candidates).map(({ node }) => node);
  }

  accepts(value: unknown, depth: number, onlyOne: boolean): boolean {
    const { length } = this.#passing(this.#named(value) ?? this.#branches, value, depth);
    return onlyOne ? length === 1 : length > 0;
  }

  /** Adds the faults of the closest branch, unless the union accepts the value. */
  explain(value: unknown, depth: number, onlyOne: boolean, faults: Faults): void {
    const named = this.#named(value);
    const ofType = named?.length ? named : this.#ofType(value);
    if (ofType.length === 0) {
      const types = eitherTypes(this.#branches.map((branch) => branch.types)) ?? [];
      faults.add(types.length > 0 ? wrongType(types) : NOTHING_ALLOWED, value, []);
      return;
    }
    if (named?.length === 0 && this.#blameTag(ofType, this.#discriminator ?? "", value, faults)) return;
    const passing = ofType.length > 1 ? this.#passing(ofType, value, depth).length : 0;
    if (passing > 1 && onlyOne) faults.add(SEVERAL_MATCH, value, []);
    if (passing > 0) return;

    const candidates = isJsonObject(value) ? this.#byTags(ofType, value) : ofType;
    if (candidates.length > 1 && this.#blameChoice(candidates, value, faults)) return;
    const explained = candidates.map((branch) => {
      const found = this.#program.explain(branch.node, value, depth);
      return { found, distance: candidates.length > 1 ? distance(branch, value, found) : [] };
    });
    faults.include(
      explained.reduce((best, next) => (isLess(next.distance, best.distance) ? next : best)).found,
    );
  }

  /** The branches that a deciding discriminator names. */
  #named(value: unknown): Branch[] | undefined {
    const key = this.#discriminator;
    if (!this.#decides || key === undefined || !isJsonObject(value)) return undefined;
    return this.#branches.filter((branch) => hasTag(branch, key, value));
  }

  #ofType(value: unknown): Branch[] {
    const type = jsonTypeOf(value);
    return this.#branches.filter(({ types }) => allowsType(types, type));
  }

  #passing(branches: readonly Branch[], value: unknown, depth: number): Branch[] {
    return branches.filter(({ node }) => this.#program.passes(node, value, depth));
  }

  /** Keeps the branches whose constants the value has. */
  #byTags(branches: Branch[], value: Record<string, unknown>): Branch[] {
    let left = branches;
    for (const key of this.#tagKeys) {
      const matching = left.filter((branch) => hasTag(branch, key, value));
      const untagged = left.filter(({ tags }) => !tags.has(key));
      if (matching.length > 0) left = matching;
      else if (untagged.length === 0) break;
    }
    return left;
  }

  /** When the value, or its tag, is none that a branch lists, the fault is that and not one branch's. */
  #blameChoice(branches: readonly Branch[], value: unknown, faults: Faults): boolean {
    if (branches.every(({ values }) => values && !values.some((listed) => jsonEqual(listed, value)))) {
      faults.add(notAmong("enum", [...new Set(branches.flatMap(({ values }) => values))]), value, []);
      return true;
    }
    if (!isJsonObject(value)) return false;
    return this.#tagKeys.some((key) => {
      const unmatched = branches.every((branch) => branch.tags.has(key) && !hasTag(branch, key, value));
      const differ = new Set(branches.map(({ tags }) => tags.get(key)?.join())).size > 1;
      const needed = tagOf(value, key) !== undefined || branches.every(({ required }) => required.has(key));
      return unmatched && differ && needed && this.#blameTag(branches, key, value, faults);
    });
  }

  #blameTag(branches: readonly Branch[], key: string, value: unknown, faults: Faults): true {
    const choices = [...new Set(branches.flatMap(({ tags }) => tags.get(key) ?? []))];
    const tag = tagOf(value, key);
    const types = [...new Set(choices.map(jsonTypeOf))];
    faults.add(tag === undefined ? missing(types) : notAmong("enum", choices), tag, [key]);
    return true;
  }
}

function tagOf(value: unknown, key: string): unknown {
  return isJsonObject(value) && Object.hasOwn(value, key) ? value[key] : undefined;
}

function hasTag({ tags }: Branch, key: string, value: unknown): boolean {
  const tag = tagOf(value, key);
  return tags.get(key)?.some((listed) => jsonEqual(listed, tag)) === true;
}

/** The keys that fail or are foreign to the branch; then the number of faults; then how early they start. */
function distance({ keys }: Branch, value: unknown, found: Faults): number[] {
  const paths = found.list.map(({ path }) => path);
  const foreign = isJsonObject(value) ? Object.keys(value).filter((key) => !keys.has(key)) : [];
  const wrong = new Set([...foreign, ...paths.map((path) => path[0])]);
  return [wrong.size, found.size, -paths.reduce((least, { length }) => Math.min(least, length), Infinity)];
}

function isLess(a: readonly number[], b: readonly number[]): boolean {
  const at = a.findIndex((part, index) => part !== b[index]);
  return (a[at] ?? 0) < (b[at] ?? 0);
}
