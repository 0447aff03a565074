type Written<T> = {
  readonly [Key in "minimum" | "maximum"]?: T | null | undefined;
} & {
  readonly [Key in "exclusiveMinimum" | "exclusiveMaximum"]?: T | boolean | null | undefined;
};

export type BoundName = keyof Written<unknown>;

const PAIRS = [
  ["minimum", "exclusiveMinimum"],
  ["maximum", "exclusiveMaximum"],
] as const;

/** The bounds as ODCS 3.1 writes them, whichever version they were written for. */
export function boundsOf<T>(options: Written<T>): Map<BoundName, T> {
  const bounds = new Map<BoundName, T>();
  for (const [inclusive, exclusive] of PAIRS) {
    const [bound, other] = [options[inclusive] ?? undefined, options[exclusive] ?? undefined];
    if (bound !== undefined) bounds.set(other === true ? exclusive : inclusive, bound);
    if (other !== undefined && typeof other !== "boolean") bounds.set(exclusive, other);
  }
  return bounds;
}
