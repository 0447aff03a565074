// Rewrites one part of the text. The lines of every other part stay as they are, byte for byte.

import { type Document, isMap, isSeq, type Pair, type YAMLMap } from "yaml";
import { type Block, type Place, parse, read } from "./blocks.js";

/** Where a new key goes: after the last of those before it here. */
const ORDER = [
  ...["name", "description", "params", "from", "contract", "transforms"],
  ...["output_contract", "to", "dlq", "on_violation"],
];

export const spliced = (text: string, start: number, end: number, put: string): string =>
  text.slice(0, start) + put + text.slice(end);

export const indented = (lines: string, indent: number): string =>
  lines.replace(/^(?=.)/gm, " ".repeat(indent));

/** In the manner of `model`. */
function print(document: Document, model: string): string {
  const step = /^( *)(?:- )?[^\s#].*: *(?:#.*)?\n\1( +)[^\s#-]/m.exec(model)?.[2]?.length;
  return document.toString({
    lineWidth: 0,
    doubleQuotedMinMultiLineLength: Number.POSITIVE_INFINITY,
    indent: (model.startsWith("- ") && step ? step - 2 : step) || 2,
    indentSeq: !/^( *)[^\s#-].*: *\n\1- /m.test(model),
    flowCollectionPadding: /[{[] /.test(model) || !/(?<!\$)\{|\[/.test(model),
    // An anchor may be in another part.
    verifyAliasOrder: false,
  });
}

/** Printing evens out spaces, so each line that differs by nothing else is put back as it was. */
function withOldSpacing(printed: string, old: string): string {
  const squeezed = (line: string) => line.replace(/(?<=\S)\s+/g, "");
  const olds = new Map(old.split("\n").map((line) => [squeezed(line), line]));
  const meaning = (lines: string) => print(parse(lines), "");
  const lines = printed.split("\n");
  return lines
    .map((line, index) => {
      const was = olds.get(squeezed(line)) ?? line;
      // A space inside a text may be the very thing that was edited.
      return was === line || meaning(lines.with(index, was).join("\n")) === meaning(printed) ? was : line;
    })
    .join("\n");
}

/** With the keys at the top, and the steps, each on lines of their own. */
export function inBlocks(given: string): string {
  const text = given.endsWith("\n") ? given : `${given}\n`;
  const { document, root } = read(text);
  if (root.flow) {
    root.flow = false;
    return inBlocks(print(document, ""));
  }
  const steps = root.get("transforms", true);
  if (!isSeq(steps) || !steps.flow || steps.items.length === 0) return text;
  return editPair(text, "transforms", ({ value }) => {
    if (!isSeq(value)) return;
    value.flow = false;
    for (const step of value.items) if (isMap(step)) step.flow = false;
  });
}

/** Adds a key at the top, as whole lines. */
export function withKey(text: string, key: string, lines: string): string {
  const { blocks } = read(text);
  const [first] = blocks.values();
  const earlier = ORDER.slice(0, ORDER.indexOf(key)).findLast((each) => blocks.has(each));
  const at = earlier === undefined ? (first?.start ?? 0) : (blocks.get(earlier) as Block).end;
  return spliced(text, at, at, indented(lines, first?.indent ?? 0));
}

export function without(text: string, place: Place): string {
  const block = read(text).blocks.get(place);
  return block ? spliced(text, block.start, block.end, "") : text;
}

/** A key that is missing is added first. */
export function editPair(text: string, place: Place, edit: (pair: Pair) => void): string {
  const block = read(text).blocks.get(place);
  if (!block && typeof place === "string") return editPair(withKey(text, place, `${place}:\n`), place, edit);
  const { body, end, indent } = block as Block;
  const old = text.slice(body, end).replace(new RegExp(`^ {0,${indent}}`, "gm"), "");
  const document = parse(old);
  const { contents } = document;
  edit(((isSeq(contents) ? contents.items[0] : contents) as YAMLMap).items[0] as Pair);
  return spliced(text, body, end, indented(withOldSpacing(print(document, old), old), indent));
}

export function withNote(text: string, place: Place, note: string): string {
  const block = read(text).blocks.get(place);
  if (!block) return text;
  const lines = note.trim() === "" ? [] : note.trimEnd().split(/\r\n|[\n\r\u0085\u2028\u2029]/);
  const comment = lines.map((line) => `${`# ${line}`.trimEnd()}\n`).join("");
  return spliced(text, block.start, block.body, indented(comment, block.indent));
}
