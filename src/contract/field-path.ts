import { didYouMean } from "../errors/suggest.js";
import type { PathSegment } from "../value/path.js";
import type { Shape } from "../value/shape.js";

/** A field that a contract names outside its schema, as `address.city` or `items[].sku`. */
export interface Field {
  /** An array's item is 0. */
  readonly segments: readonly PathSegment[];
  readonly shape: Shape;
}

export function findField(root: Shape, name: string): Field | { fault: string } {
  const steps = root.fieldNames.includes(name) ? [name] : (name.match(/\[\]|[^.[]+|\[/g) ?? [name]);
  let shape = root;
  for (const step of steps) {
    const next = step === "[]" ? shape.item() : shape.field(step);
    if (!next)
      return {
        fault: `the schema has no field ${JSON.stringify(name)}.${didYouMean(step, shape.fieldNames)}`,
      };
    shape = next;
  }
  return { segments: steps.map((step) => (step === "[]" ? 0 : step)), shape };
}
