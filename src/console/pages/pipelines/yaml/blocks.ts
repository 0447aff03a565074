// Where each part of a pipeline stands in its text, in whole lines.

import { type Document, isMap, isScalar, isSeq, type Node, parseDocument, type YAMLMap } from "yaml";

/** A key at the top, or the index of a step. */
export type Place = string | number;

export interface Block {
  /** Of the comment lines right above it, which are its note. */
  readonly start: number;
  /** Of its own first line. */
  readonly body: number;
  readonly end: number;
  readonly indent: number;
}

/** Every scalar stays the text that was typed, so that no number loses a digit on its way back. */
export const parse = (text: string): Document.Parsed =>
  parseDocument(text, { schema: "failsafe", keepSourceTokens: true, prettyErrors: false });

export const keyOf = (key: unknown): string => (isScalar(key) ? String(key.value) : "");

const lineStart = (text: string, at: number): number => (at === 0 ? 0 : text.lastIndexOf("\n", at - 1) + 1);

/** `heads` are where the siblings begin, and they all lie between `from` and `to`. */
function blocksAt(text: string, heads: readonly number[], from: number, to: number): Block[] {
  let floor = from;
  return heads.map((head, index) => {
    const body = lineStart(text, head);
    const indent = head - body;
    const lineBefore = (at: number) => text.slice(lineStart(text, at - 1), at);
    let start = body;
    while (start > floor && /^\s*#/.test(lineBefore(start))) start -= lineBefore(start).length;
    // A comment that is indented further belongs to what is above it.
    const isOutside = new RegExp(`^(\\s*$| {0,${indent}}#|(---|\\.\\.\\.)\\s)`);
    const next = heads[index + 1];
    let end = next === undefined ? to : lineStart(text, next);
    while (end > body && isOutside.test(lineBefore(end))) end -= lineBefore(end).length;
    floor = end;
    return { start, body, end, indent };
  });
}

const spanOf = (first: unknown, last: unknown): Block => {
  const [start = 0, end = start] = [(first as Node).range?.[0], ((last ?? first) as Node).range?.[1]];
  return { start, body: start, end, indent: 0 };
};

/** Within braces or brackets a part has no lines of its own, and its block is only good for showing it. */
export function blocksOf(text: string, root: YAMLMap): Map<Place, Block> {
  const heads = root.items.map(({ key }) => (key as Node).range?.[0] ?? 0);
  const tops = root.flow
    ? root.items.map(({ key, value }) => spanOf(key, value))
    : blocksAt(text, heads, 0, text.length);
  const blocks = new Map<Place, Block>(root.items.map(({ key }, at) => [keyOf(key), tops[at] as Block]));
  const [steps, list] = [root.get("transforms", true), blocks.get("transforms")];
  if (!isSeq(steps) || !list) return blocks;
  const token = steps.srcToken;
  const dashes =
    token?.type === "block-seq" &&
    token.items.flatMap(({ start }) => start.find(({ type }) => type === "seq-item-ind")?.offset ?? []);
  const each = dashes
    ? blocksAt(text, dashes, list.body, list.end)
    : steps.items.map((one) => spanOf(one, one));
  for (const [index, block] of each.entries()) blocks.set(index, block);
  return blocks;
}

/** For text that is known to hold a pipeline. */
export function read(text: string) {
  const document = parse(text);
  const root = document.contents as unknown;
  if (document.errors.length > 0 || !isMap(root)) throw new Error("the YAML is not a mapping");
  return { document, root, blocks: blocksOf(text, root) };
}

/** The pair that a part is: a key at the top, or a step's one key. */
export function pairAt(root: YAMLMap, place: Place) {
  if (typeof place === "string") return root.items.find(({ key }) => keyOf(key) === place);
  const step = root.getIn(["transforms", place], true);
  return isMap(step) ? step.items[0] : undefined;
}

export const noteOf = (text: string, { start, body }: Block): string =>
  text
    .slice(start, body)
    .replace(/^ *# ?/gm, "")
    .replace(/\n$/, "");
