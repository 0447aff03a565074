import { isJsonObject } from "../../value/json-object.js";
import type { PathSegment } from "../../value/path.js";
import { evaluate, join, js } from "../emit/code.js";
import { refuseNesting } from "../emit/depth.js";
import { ownValue, ownView } from "../emit/kinds.js";
import type { Test } from "../emit/memory.js";
import type { Program } from "../emit/program.js";
import { UNEXPECTED_KEY } from "../report/complaint.js";
import type { Faults } from "../report/faults.js";
import { isAlways, reach } from "../schema/graph.js";
import { tupleOf } from "../schema/members.js";
import type { SchemaNode } from "../schema/node.js";
import { appliedTo } from "./applied.js";
import { type Place, Places } from "./places.js";

/** Messages choose which places are met, so the number that get code has a bound. */
const MAX_COMPILED = 1000;

interface Facts {
  readonly hasBranches: boolean;
  /** The schema describes an object's keys here. One that allows any value, or lists whole values, does not. */
  readonly closed: boolean;
}

interface Report {
  readonly faults: Faults;
  readonly path: PathSegment[];
}

function survey(given: readonly SchemaNode[]) {
  const nodes = reach(given, isAlways);
  const describesKeys = ({ settings, keywords }: SchemaNode) =>
    settings.type?.includes("object") || keywords.some(({ on }) => on === "object");
  const facts: Facts = {
    hasBranches: nodes.some(({ keywords }) => keywords.some(({ taken }) => taken)),
    closed: nodes.some(describesKeys) && !nodes.some(({ settings }) => settings.const ?? settings.enum),
  };
  return { nodes, facts };
}

/** `strict`. It is a walk of its own, since no one subschema can know what the others name. */
export class UnknownKeys {
  readonly #places = new Places(survey);
  readonly #root: Place<Facts>;
  readonly #program: Program;
  readonly #searches = new Map<Place<Facts>, { finds: Test }>();
  readonly #rootSearch: { finds: Test };

  constructor(root: SchemaNode, program: Program) {
    this.#root = this.#places.of([root]);
    this.#program = program;
    this.#rootSearch = this.#searchOf(this.#root);
  }

  existIn(value: unknown): boolean {
    return this.#rootSearch.finds(value, 0);
  }

  report(value: unknown, faults: Faults): void {
    this.#walk(this.#root, value, 0, { faults, path: [] });
  }

  /** Its code is made when a value first reaches the place. */
  #searchOf(place: Place<Facts>): { finds: Test } {
    const search = this.#searches.get(place) ?? {
      finds: (value: unknown, depth: number): boolean => {
        search.finds = this.#compile(place);
        return search.finds(value, depth);
      },
    };
    if (this.#searches.size < MAX_COMPILED) this.#searches.set(place, search);
    return search;
  }

  /** Counting an object's named keys proves that it has no other. Any case less plain is left to the walk. */
  #compile(place: Place<Facts>): Test {
    const walk: Test = (value, depth) => this.#walk(place, value, depth, undefined);
    const isPlain = !place.facts.hasBranches && place.nodes.every((node) => tupleOf(node).length === 0);
    if (!place.hasSchema || !isPlain || this.#searches.size >= MAX_COMPILED) return walk;
    const findsIn = (inner: Place<Facts>) =>
      js`typeof member === "object" && member !== null && ${this.#searchOf(inner)}.finds(member, depth + 1)`;
    const names = [...place.names];
    const read = (name: string) => ownValue(js`object`, name);
    const counts = names.map((name) => js`if (${read(name)} !== undefined) named++;`);
    const descents = names.map(
      (name) => js`member = ${read(name)}; if (${findsIn(place.field(name))}) return true;`,
    );
    return evaluate(js`return function (value, depth) {
      if (typeof value !== "object" || value === null) return false;
      if (depth >= ${this.#program.limits.maxDepth}) ${refuseNesting}(value);
      let member, named = 0;
      if (Array.isArray(value)) {
        for (member of value) if (${findsIn(place.item(0))}) return true;
        return false;
      }
      const object = ${place.facts.closed ? ownView(js`value`) : js`undefined`};
      if (object === undefined) return false;
      ${join(counts, js`\n`)}
      if (Object.keys(object).length !== named) return ${walk}(value, depth);
      ${join(descents, js`\n`)}
      return false;
    };`) as Test;
  }

  /** Returns whether to stop: at the first unknown key, or with a report when that is full. */
  #walk(given: Place<Facts>, value: unknown, depth: number, report: Report | undefined): boolean {
    if (typeof value !== "object" || value === null || !given.hasSchema) return false;
    if (depth >= this.#program.limits.maxDepth) refuseNesting(value);
    const place = given.facts.hasBranches
      ? this.#places.of(appliedTo(given.nodes, value, depth, this.#program))
      : given;

    if (Array.isArray(value)) {
      for (let index = 0; index < value.length; index++) {
        if (this.#enter(place.item(index), value[index], index, depth, report)) return true;
      }
    } else if (place.facts.closed && isJsonObject(value)) {
      for (const key of Object.keys(value)) {
        const member = value[key];
        const named = place.names.has(key);
        if (member === undefined || (named && typeof member !== "object")) continue;
        const field = place.field(key);
        if (named || field.hasSchema) {
          if (this.#enter(field, member, key, depth, report)) return true;
        } else {
          report?.faults.add(UNEXPECTED_KEY, member, [...report.path, key]);
          if (!report || report.faults.overflowing) return true;
        }
      }
    }
    return false;
  }

  #enter(place: Place<Facts>, member: unknown, key: PathSegment, depth: number, report: Report | undefined) {
    report?.path.push(key);
    const stop = this.#walk(place, member, depth + 1, report);
    report?.path.pop();
    return stop;
  }
}
