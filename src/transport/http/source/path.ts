import { z } from "zod";

/** `[]` in a path: every item of a list. */
export const EACH = Symbol("each");

/** A negative index counts from the end. */
export type Step = string | number | typeof EACH;

const STEP = /(?:^|(?<!^)\.)([^.[\]]+)|\[(-?\d+|"(?:[^"\\\p{Cc}]|\\["\\])*")?\]/uy;
const HINT = 'must be a path, such as data.items or ["odata.next"]';

/** Reads `meta.next`, `data[-1].id`, `edges[].node` or `["a.b"]`. `$` is the whole. */
export function parsePath(written: string): Step[] | undefined {
  if (written === "") return undefined;
  const text = written.replace(/^\$(\.(?=.)|(?=\[)|$)/, "");
  const step = new RegExp(STEP);
  const steps: Step[] = [];
  while (step.lastIndex < text.length) {
    const [whole, bare, inner] = step.exec(text) ?? [];
    if (whole === undefined) return undefined;
    steps.push(
      bare ?? (inner === undefined ? EACH : inner.startsWith('"') ? JSON.parse(inner) : Number(inner)),
    );
  }
  return steps;
}

/** Undefined unless the path is one or more keys. */
export function keysOf(text: string): string[] | undefined {
  const steps = parsePath(text);
  return steps?.length && steps.every((step) => typeof step === "string") ? steps : undefined;
}

export const headerNamedBy = (place: string): string | undefined =>
  /^header:\s*(\S+)$/.exec(place)?.[1]?.toLowerCase();

export const listPath = z.string().refine((text) => parsePath(text.replace(/\?$/, "")) !== undefined, HINT);
export const fieldPath = z.string().refine((text) => keysOf(text) !== undefined, HINT);

/** Where an answer holds one value. */
export const valuePlace = z
  .string()
  .refine(
    (text) => headerNamedBy(text) !== undefined || parsePath(text)?.includes(EACH) === false,
    `${HINT}, or header:NAME`,
  );
