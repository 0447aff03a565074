import { isJsonObject } from "../../value/json-object.js";
import type { PathSegment } from "../../value/path.js";
import { refuseNesting } from "../emit/depth.js";
import type { Program } from "../emit/program.js";
import { UNEXPECTED_KEY } from "../report/complaint.js";
import type { Faults } from "../report/faults.js";
import { isAlways, reach } from "../schema/graph.js";
import type { SchemaNode } from "../schema/node.js";
import { appliedTo } from "./applied.js";
import { type Place, Places } from "./places.js";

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

  constructor(root: SchemaNode, program: Program) {
    this.#root = this.#places.of([root]);
    this.#program = program;
  }

  existIn(value: unknown): boolean {
    return this.#walk(this.#root, value, 0, undefined);
  }

  report(value: unknown, faults: Faults): void {
    this.#walk(this.#root, value, 0, { faults, path: [] });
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
