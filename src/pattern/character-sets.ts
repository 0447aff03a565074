import type { AST } from "@eslint-community/regexpp";
import { toRegExp } from "./syntax.js";

/** Code points as rising boundaries: each pair is a first member, and the first non-member after it. */
export type CharacterSet = readonly number[];

/** A part of a pattern that matches one character. */
export type Atom = AST.Character | AST.CharacterClass | AST.CharacterSet | AST.ExpressionCharacterClass;

const END = 0x110000;
export const ANY: CharacterSet = [0, END];
export const WITHIN_LINE = complement([0x0a, 0x0b, 0x0d, 0x0e, 0x2028, 0x202a]);

const LOW_SURROGATES = 0xdc00;
const ASTRAL = 0x10000;
const ESCAPES = {
  digit: [0x30, 0x3a],
  word: [0x30, 0x3a, 0x41, 0x5b, 0x5f, 0x60, 0x61, 0x7b],
  space: union([
    [0x09, 0x0e, 0x20, 0x21, 0x2000, 0x200b, 0x2028, 0x202a],
    ...[0xa0, 0x1680, 0x202f, 0x205f, 0x3000, 0xfeff].map((code) => [code, code + 1]),
  ]),
};

export function has(set: CharacterSet, code: number): boolean {
  let low = 0;
  let high = set.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((set[middle] ?? END) <= code) low = middle + 1;
    else high = middle;
  }
  return low % 2 === 1;
}

export function rangesOf(set: CharacterSet): [first: number, end: number][] {
  return Array.from({ length: set.length / 2 }, (_, at) => [set[2 * at] ?? 0, set[2 * at + 1] ?? 0]);
}

/** One character for each group of characters that none of the sets tells apart. */
export function representatives(sets: readonly CharacterSet[]): number[] {
  const boundaries = new Set([0, ...sets.flat()].filter((code) => code < END));
  const groups = new Map([...boundaries].map((code) => [sets.map((set) => +has(set, code)).join(""), code]));
  return [...groups.values()];
}

/** What each atom of one pattern matches, under the pattern's flags. */
export class CharacterSets {
  readonly flags: string;
  readonly #known = new Map<string, CharacterSet>();
  #unicode: [first: number, text: string][] | undefined;

  constructor(flags: string) {
    this.flags = flags;
  }

  of(atom: Atom): CharacterSet {
    const set = this.#known.get(atom.raw) ?? this.#spell(atom) ?? this.#probe(atom.raw);
    this.#known.set(atom.raw, set);
    return set;
  }

  /** Undefined where it takes Unicode's tables: for properties, and for letters whose case is ignored. */
  #spell(node: Atom | AST.CharacterClassElement): CharacterSet | undefined {
    if (this.flags.includes("i")) return undefined;
    if (node.type === "Character") return [node.value, node.value + 1];
    if (node.type === "CharacterClassRange") return [node.min.value, node.max.value + 1];
    if (node.type === "CharacterClass") {
      const members = node.elements.map((element) => this.#spell(element));
      if (!members.every((member) => member !== undefined)) return undefined;
      return node.negate ? complement(union(members)) : union(members);
    }
    if (node.type !== "CharacterSet" || node.kind === "property") return undefined;
    if (node.kind === "any") return this.flags.includes("s") ? ANY : WITHIN_LINE;
    return node.negate ? complement(ESCAPES[node.kind]) : ESCAPES[node.kind];
  }

  /** Runs the atom over all of Unicode, so that it means exactly what it does to RegExp. */
  #probe(source: string): CharacterSet {
    // In two parts, so that no high surrogate is followed by a low one.
    this.#unicode ??= [
      [0, characters(0, LOW_SURROGATES)],
      [LOW_SURROGATES, characters(LOW_SURROGATES, END)],
    ];
    // A longer run would overflow the engine's stack.
    const run = toRegExp({ source: `${source}{1,4096}`, flags: `${this.flags}g` });
    return union(
      this.#unicode.flatMap(([first, text]) =>
        Array.from(text.matchAll(run), ({ index, 0: { length } }) =>
          [first + index, first + index + length].map((at) => (at <= ASTRAL ? at : (at + ASTRAL) / 2)),
        ),
      ),
    );
  }
}

function characters(first: number, end: number): string {
  const bytes = Buffer.allocUnsafe(4 * (end - first));
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  let at = 0;
  for (let code = first; code < end; code++, at += 2) {
    if (code >= ASTRAL) {
      view.setUint16(at, 0xd800 + ((code - ASTRAL) >> 10), true);
      at += 2;
    }
    view.setUint16(at, code < ASTRAL ? code : LOW_SURROGATES + (code & 0x3ff), true);
  }
  return bytes.toString("utf16le", 0, at);
}

function complement(set: CharacterSet): CharacterSet {
  const opened = set[0] === 0 ? set.slice(1) : [0, ...set];
  return opened.at(-1) === END ? opened.slice(0, -1) : [...opened, END];
}

function union(sets: readonly CharacterSet[]): CharacterSet {
  const merged: number[] = [];
  for (const [first, end] of sets.flatMap(rangesOf).sort(([a], [b]) => a - b)) {
    const lastEnd = merged.at(-1) ?? -1;
    if (first > lastEnd) merged.push(first, end);
    else merged[merged.length - 1] = Math.max(lastEnd, end);
  }
  return merged;
}
