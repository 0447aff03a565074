// Finds where in a JSON text each violation is.

import { positionIn } from "../document/text.js";
import { childPath, isWithin, ROOT_PATH } from "../value/path.js";
import type { Violation } from "../value/violation.js";
import type { PlacedViolation } from "./shapes/basics.js";

type Span = readonly [start: number, end: number];

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[{}[\]]|[^\s{}[\]",:]+/g;

interface Open {
  readonly path: string;
  readonly start: number;
  /** The next index of an array; for an object, the key whose value comes next, if it has been read. */
  next: number | string | undefined;
}

/** Of text that is known to be JSON. Where a key is repeated, the last counts, as it does for the verdict. */
function spansOf(text: string, wanted: ReadonlySet<string>): Map<string, Span> {
  const spans = new Map<string, Span>();
  const stack: Open[] = [];
  const note = (path: string, span: Span): void => {
    if (wanted.has(path)) spans.set(path, span);
  };
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    const open = stack.at(-1);
    if (open && (token === "}" || token === "]")) {
      note(open.path, [open.start, index + 1]);
      stack.pop();
    } else if (open && open.next === undefined) open.next = JSON.parse(token) as string;
    else {
      const path = open ? childPath(open.path, open.next as number | string) : ROOT_PATH;
      if (open) open.next = typeof open.next === "number" ? open.next + 1 : undefined;
      if (token === "{" || token === "[")
        stack.push({ path, start: index, next: token === "[" ? 0 : undefined });
      else note(path, [index, index + token.length]);
    }
  }
  return spans;
}

/** The path, then each that holds it. A cut inside a quoted key gives one that nothing has, which is harmless. */
function pathAndParents(path: string): string[] {
  const cuts = [...path.matchAll(/[.[]/g)].map(({ index }) => path.slice(0, index));
  return [path, ...cuts.filter((parent) => parent !== "" && isWithin(path, parent)).reverse(), ROOT_PATH];
}

const placeOf = (text: string, [start, end]: Span) => ({ start, end, ...positionIn(text, start) });

/** What is missing, or is about the whole message, is marked at the bracket that opens its holder. */
export function placeViolations(text: string, violations: readonly Violation[]): PlacedViolation[] {
  const chains = violations.map(({ path }) => pathAndParents(path));
  const spans = spansOf(text, new Set(chains.flat()));
  return violations.map((violation, index) => {
    const found = chains[index]?.find((path) => spans.has(path));
    const span = found === undefined ? undefined : spans.get(found);
    if (span === undefined) return violation;
    const isHolder = found !== violation.path || (found === ROOT_PATH && violation.code !== "type");
    return { ...violation, place: placeOf(text, isHolder ? [span[0], span[0] + 1] : span) };
  });
}

/** For text that is not JSON, whose violation names the byte where reading stopped. */
export function placeFault(text: string, violation: Violation): PlacedViolation {
  const byte = /at byte (\d+)$/.exec(violation.actual)?.[1];
  const start = byte === undefined ? 0 : Buffer.from(text).subarray(0, Number(byte)).toString().length;
  const width = (text.codePointAt(start) ?? 0) > 0xffff ? 2 : 1;
  return { ...violation, place: placeOf(text, [start, Math.min(start + width, text.length)]) };
}
