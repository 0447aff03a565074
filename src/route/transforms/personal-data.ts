// A value that one contract marks `pii` is personal wherever the steps take it, and wherever they took it from.

import type { Shape } from "../../value/shape.js";
import { EACH, type FieldPath, isSamePath, type Segment, startsWith } from "./field-path.js";
import { shapeAt, UNKNOWN } from "./record-shape.js";
import { CONTEXT, type Flow } from "./step.js";

export type Side = "input" | "output";

/** The root of every version of a route's contracts. */
export type Roots = Readonly<Record<Side | "key", readonly Shape[]>>;

/** It errs toward hiding: a place stays personal after a step has put something else there. */
export class PersonalData {
  /** False if no contract marks anything. */
  readonly isMarked: boolean;
  readonly #roots: Roots;
  readonly #flows: readonly (readonly Flow[])[];

  /** `flows` has a list for each step. */
  constructor(roots: Roots, flows: readonly (readonly Flow[])[]) {
    this.isMarked = Object.values(roots).some((shapes) => shapes.some(({ holdsPii }) => holdsPii));
    this.#roots = roots;
    this.#flows = flows;
  }

  /** Whether a place is personal or holds what is, on one side of the steps or after a number of them. */
  isAt(when: Side | number, path: FieldPath): boolean {
    if (!this.isMarked) return false;
    const { input, output, key } = this.#roots;
    const [sources, targets] = this.#ends(when, path);
    const isMarkedIn = (roots: readonly Shape[]) => (each: FieldPath) =>
      roots.some((root) => holdsPii(root, each));
    // A key or a header often repeats a personal field, and has no mark of its own.
    const repeatsOne = sources.includes(CONTEXT) && isMarkedIn([...input, ...key])([]);
    return repeatsOne || sources.some(isMarkedIn(input)) || targets.some(isMarkedIn(output));
  }

  /** Whether the keys of the object at a place are personal themselves. */
  hasKeysAt(side: Side, path: FieldPath): boolean {
    if (!this.isMarked) return false;
    const [sources, targets] = this.#ends(side, path);
    const isMarkedIn = (roots: readonly Shape[]) => (each: FieldPath) =>
      roots.some((root) => shapeAt(root, each)?.hasPiiKeys);
    return sources.some(isMarkedIn(this.#roots.input)) || targets.some(isMarkedIn(this.#roots.output));
  }

  /** A contract's shape, with the other contract's marks as well as its own. */
  marked(side: Side, shape: Shape, path: FieldPath = []): Shape {
    if (!this.isMarked) return shape;
    const child = (key: Segment, found: Shape | undefined) =>
      found && this.marked(side, found, [...path, key]);
    const holdsPii = shape.holdsPii || this.isAt(side, path);
    return {
      ...UNKNOWN,
      pii: shape.pii,
      holdsPii,
      hasPiiKeys: shape.hasPiiKeys === true || (holdsPii && this.hasKeysAt(side, path)),
      fieldNames: shape.fieldNames,
      field: (name) => child(name, shape.field(name)),
      item: () => child(EACH, shape.item()),
    };
  }

  /** The places in the input that a value may come from, and those in the output that any of them may reach. */
  #ends(when: Side | number, path: FieldPath): [sources: FieldPath[], targets: FieldPath[]] {
    const steps = when === "input" ? 0 : when === "output" ? this.#flows.length : when;
    const sources = this.#flows
      .slice(0, steps)
      .reduceRight((paths, flows) => spread(paths, flows, "to"), [path]);
    return [sources, this.#flows.reduce((paths, flows) => spread(paths, flows, "from"), sources)];
  }
}

/** The same paths, and the other end of each flow that has one of them at its `start`. */
function spread(paths: FieldPath[], flows: readonly Flow[], start: "from" | "to"): FieldPath[] {
  const found = [...paths];
  for (const flow of flows) {
    const [near, far] = start === "from" ? [flow.from, flow.to] : [flow.to, flow.from];
    for (const path of paths) {
      if (!startsWith(path, near) && !startsWith(near, path)) continue;
      const reached = flow.isCopy ? [...far, ...path.slice(near.length)] : far;
      if (reached === CONTEXT || !found.some((each) => isSamePath(each, reached))) found.push(reached);
    }
  }
  return found;
}

export function holdsPii(root: Shape, path: FieldPath): boolean {
  let shape: Shape | undefined = root;
  for (const key of path) {
    if (shape?.pii) return true;
    shape = shapeAt(shape, [key]);
  }
  return shape?.holdsPii ?? false;
}
