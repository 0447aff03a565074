import type { AST } from "@eslint-community/regexpp";
import { type CharacterSet, CharacterSets, rangesOf, WITHIN_LINE } from "../../../pattern/character-sets.js";
import { toEcma } from "../../../pattern/dialects.js";
import { parse } from "../../../pattern/syntax.js";
import { Inexpressible, textLiteral } from "./text.js";

/** PostgreSQL refuses a higher count. */
const MAX_COUNT = 255;
/** Characters, with repeats spelt out. Well past this, PostgreSQL gives up on the whole query. */
const MAX_SIZE = 5000;
const LAST = 0x10ffff;
const WORD = "[0-9A-Z_a-z]";

/** Whether `text` matches a pattern. Classes are spelt out, since PostgreSQL's depend on the locale. */
export function matches(text: string, pattern: string): string {
  const { source, flags } = toEcma(pattern);
  const tree = parse(source);
  if (sizeOf(tree) > MAX_SIZE) throw new Inexpressible("a pattern that is too large for PostgreSQL");
  return `(${text} ~ ${textLiteral(either(tree.alternatives, new CharacterSets(flags)))})`;
}

function sizeOf(node: AST.Pattern | AST.Element): number {
  if (node.type === "Quantifier")
    return sizeOf(node.element) * (Number.isFinite(node.max) ? node.max : node.min + 1);
  if (!("alternatives" in node)) return 1;
  return node.alternatives.flatMap(({ elements }) => elements).reduce((sum, each) => sum + sizeOf(each), 1);
}

const either = (alternatives: readonly AST.Alternative[], sets: CharacterSets): string =>
  alternatives.map(({ elements }) => elements.map((each) => element(each, sets)).join("")).join("|");

function element(node: AST.Element, sets: CharacterSets): string {
  switch (node.type) {
    case "Group":
    case "CapturingGroup":
      return `(?:${either(node.alternatives, sets)})`;
    case "Quantifier":
      return repeat(element(node.element, sets), node.min, node.max);
    case "Assertion":
      return assertion(node, sets);
    case "Backreference":
      throw new Inexpressible("a pattern with a back-reference");
    default:
      return characterClass(sets.of(node));
  }
}

function assertion(node: AST.Assertion, sets: CharacterSets): string {
  if ("alternatives" in node)
    return `(?${node.kind === "lookbehind" ? "<" : ""}${node.negate ? "!" : "="}${either(node.alternatives, sets)})`;
  if (node.kind === "word") {
    const [afterWord, afterOther] = node.negate ? ["=", "!"] : ["!", "="];
    return `(?:(?<=${WORD})(?${afterWord}${WORD})|(?<!${WORD})(?${afterOther}${WORD}))`;
  }
  if (!sets.flags.includes("m")) return node.raw;
  return `(?${node.kind === "start" ? "<" : ""}!${characterClass(WITHIN_LINE)})`;
}

function repeat(atom: string, min: number, max: number): string {
  const isEndless = !Number.isFinite(max);
  if ((isEndless ? min : max) > MAX_COUNT) {
    const least = Math.min(min, MAX_COUNT);
    return repeat(atom, least, MAX_COUNT) + repeat(atom, min - least, max - MAX_COUNT);
  }
  const count = min === max ? `{${min}}` : `{${min},${isEndless ? "" : max}}`;
  return atom + ({ "{0,}": "*", "{1,}": "+", "{0,1}": "?" }[count] ?? count);
}

function characterClass(set: CharacterSet): string {
  const isNegated = set[0] === 0 && set.at(-1) === LAST + 1;
  const ranges = rangesOf(isNegated ? set.slice(1, -1) : set);
  if (ranges.length === 0) return isNegated ? "." : String.raw`[^\u0000-\U0010ffff]`;
  const members = ranges
    .map(([first, end]) =>
      end - first === 1 ? character(first) : `${character(first)}-${character(end - 1)}`,
    )
    .join("");
  if (members === "\\-" && !isNegated) return "-";
  return !isNegated && /^[\w:@]$/.test(members) ? members : `[${isNegated ? "^" : ""}${members}]`;
}

function character(code: number): string {
  const text = String.fromCodePoint(code);
  if (/[-[\\\]^]/.test(text)) return `\\${text}`;
  if (/[ -~]/.test(text)) return text;
  return code > 0xffff
    ? `\\U${code.toString(16).padStart(8, "0")}`
    : `\\u${code.toString(16).padStart(4, "0")}`;
}
