// Adds, moves and removes whole parts, each with its note and its comments.

import { isSeq } from "yaml";
import { type Block, type Place, read } from "./blocks.js";
import { inBlocks, indented, spliced, withKey, without } from "./splice.js";

/** `step` is one line of YAML, and becomes the step at `index`. */
export function addStep(given: string, index: number, step: string): string {
  const text = inBlocks(given);
  const { root, blocks } = read(text);
  const [before, after, list] = [blocks.get(index - 1), blocks.get(index), blocks.get("transforms")];
  const neighbour = before ?? after;
  const at = before?.end ?? after?.start ?? 0;
  if (neighbour) return spliced(text, at, at, indented(`- ${step}\n`, neighbour.indent));
  const lines = `transforms:\n  - ${step}\n`;
  if (!list) return withKey(text, "transforms", lines);
  const steps = root.get("transforms");
  if (steps && !isSeq(steps)) throw new Error("transforms is not a list");
  const emptied = text.slice(list.body, list.end).replace(/ *\[\s*\]/, "");
  return spliced(text, list.body, list.end, emptied + indented(`- ${step}\n`, list.indent + 2));
}

/** Swaps the step at `index` with the next. What stands between them stays there. */
export function moveStep(given: string, index: number): string {
  const text = inBlocks(given);
  const { blocks } = read(text);
  const [upper, lower] = [blocks.get(index) as Block, blocks.get(index + 1) as Block];
  const linesOf = ({ start, end }: Block) => text.slice(start, end);
  return spliced(
    text,
    upper.start,
    lower.end,
    linesOf(lower) + text.slice(upper.end, lower.start) + linesOf(upper),
  );
}

export function removePart(given: string, place: Place): string {
  const text = without(inBlocks(given), place);
  const { blocks } = read(text);
  const list = blocks.get("transforms");
  if (typeof place === "string" || !list || blocks.has(0)) return text;
  // A key without steps would be null, which is no list. Steps that are commented out stay.
  return spliced(text, list.body, text.indexOf("\n", list.body) + 1, "");
}
