import { isJsonObject } from "../value/json-value.js";
import { childPath, formatPath, type PathSegment, ROOT_PATH } from "../value/path.js";
import type { Deprecation, Shape } from "../value/shape.js";
import type { Finding } from "../value/violation.js";

/** References can reach one field by more paths than could be watched. */
const MOST_PLACES = 10_000;
const ANY_ITEM = 0;

export interface DeprecatedField extends Deprecation {
  /** As `items[].sku`. */
  readonly label: string;
  readonly steps: readonly PathSegment[];
}

/** Each named field that is marked `deprecated`, the nearest first. Of a recursive one, only the first level. */
export function deprecatedFieldsOf(root: Shape): DeprecatedField[] {
  const found: DeprecatedField[] = [];
  const places = [{ shape: root, label: ROOT_PATH, steps: [] as PathSegment[], above: [root] }];
  for (const { shape, label, steps, above } of places) {
    const children = [...shape.fieldNames, ANY_ITEM].map(
      (step) => [step, typeof step === "number" ? shape.item() : shape.field(step)] as const,
    );
    for (const [step, child] of children) {
      if (!child?.holdsDeprecation || above.includes(child)) continue;
      const inner =
        typeof step === "number" ? `${label === ROOT_PATH ? "" : label}[]` : childPath(label, step);
      const place = { label: inner, steps: [...steps, step] };
      if (child.deprecation) found.push({ ...child.deprecation, ...place });
      else if (places.length < MOST_PLACES) places.push({ ...place, shape: child, above: [...above, child] });
    }
  }
  return found;
}

/** A warning if the message gives the field a value other than null; once, at the first place. */
export function findUse(field: DeprecatedField, value: unknown): Finding | undefined {
  const segments = pathTo(value, field.steps, 0);
  if (segments === undefined) return undefined;
  const path = formatPath(segments);
  const until = field.sunset === undefined ? "" : `, with a sunset on ${field.sunset}`;
  const instead = field.replacedBy === undefined ? "" : `: use ${field.replacedBy}`;
  return {
    path,
    expected: field.replacedBy ?? "MISSING",
    actual: "DEPRECATED",
    code: "deprecated",
    severity: "warning",
    message: `${path} is deprecated${until}${instead}`,
    label: field.label,
  };
}

function pathTo(value: unknown, steps: readonly PathSegment[], depth: number): PathSegment[] | undefined {
  const step = steps[depth];
  if (step === undefined) return value === null || value === undefined ? undefined : [];
  if (typeof step === "string") {
    const rest =
      isJsonObject(value) && Object.hasOwn(value, step) ? pathTo(value[step], steps, depth + 1) : undefined;
    return rest && [step, ...rest];
  }
  for (let index = 0; Array.isArray(value) && index < value.length; index++) {
    const rest = pathTo(value[index], steps, depth + 1);
    if (rest) return [index, ...rest];
  }
  return undefined;
}
