import type { AST } from "@eslint-community/regexpp";
import { type CharacterSet, type CharacterSets, rangesOf, WITHIN_LINE } from "./character-sets.js";
import { PatternError } from "./pattern.js";

/** RE2 refuses a higher count, also as the product of repeats inside repeats. */
const MAX_COUNT = 1000;
/** The linear engine's work for each character grows with this. */
const MAX_SIZE = 100_000;
const RISK = "it may take more than linear time on a long text";

interface Written {
  readonly source: string;
  /** How many characters and assertions it has, with its repeats spelt out. */
  readonly size: number;
  /** The highest product of counts in it. */
  readonly count: number;
}

/**
 * Writes a pattern for RE2, forwards or for text that is read backwards. Every class is spelt out as code
 * points, since RE2 has its own ideas of `\s`, `.`, case and Unicode's version.
 */
export class Re2Writer {
  /** What the pattern's look-arounds do, as its author wrote them. */
  readonly looks = new Set<"lookahead" | "lookbehind">();
  readonly #characters: CharacterSets;
  readonly #backwards: boolean;

  constructor(characters: CharacterSets, backwards: boolean) {
    this.#characters = characters;
    this.#backwards = backwards;
  }

  write(pattern: AST.Pattern): string {
    return this.#either("?:", pattern.alternatives).source;
  }

  #either(kind: string, alternatives: readonly AST.Alternative[]): Written {
    const branches = alternatives.map(({ elements }) => {
      const parts = elements.map((element) => this.#element(element));
      return join(this.#backwards ? parts.reverse() : parts, "");
    });
    const inner = join(branches, "|");
    return { ...inner, source: `(${kind}${inner.source})` };
  }

  #element(node: AST.Element): Written {
    switch (node.type) {
      case "Group":
      case "CapturingGroup":
        return this.#either("?:", node.alternatives);
      case "Quantifier":
        return repeat(this.#element(node.element), node.min, node.max);
      case "Assertion":
        return this.#assertion(node);
      case "Backreference":
        throw new PatternError(`${RISK}, and its back-reference ${node.raw} rules out the linear engine`);
      default:
        return single(characterClass(this.#characters.of(node)));
    }
  }

  #assertion(node: AST.Assertion): Written {
    if (node.kind === "word") return single(node.raw);
    if (node.raw === "(?<![^])" || node.raw === "(?![^])") return this.#edge(node.kind === "lookbehind");
    if ("alternatives" in node) {
      this.#look(node.kind);
      return this.#either(node.negate ? "?<!" : "?<=", node.alternatives);
    }
    if (!this.#characters.flags.includes("m")) return this.#edge(node.kind === "start");
    // RE2's lines end at \n alone.
    this.#look(node.kind === "start" ? "lookbehind" : "lookahead");
    return single(`(?<!${characterClass(WITHIN_LINE)})`);
  }

  #edge(start: boolean): Written {
    return single(start === this.#backwards ? "$" : "^");
  }

  #look(kind: "lookahead" | "lookbehind"): void {
    if (this.looks.add(kind).size === 1) return;
    const anchors = this.#characters.flags.includes("m") ? "; under (?m), ^ and $ count as those" : "";
    throw new PatternError(
      `${RISK}, and the linear engine takes look-aheads or look-behinds, not both${anchors}`,
    );
  }
}

const single = (source: string): Written => ({ source, size: 1, count: 1 });

function join(parts: readonly Written[], separator: string): Written {
  return {
    size: limited(parts.reduce((sum, { size }) => sum + size, 1)),
    source: parts.map(({ source }) => source).join(separator),
    count: parts.reduce((most, { count }) => Math.max(most, count), 1),
  };
}

function repeat({ source, size, count }: Written, min: number, max: number): Written {
  const endless = max === Number.POSITIVE_INFINITY;
  const copies = endless ? min + 1 : max;
  const total = limited(size * copies);
  const step = Math.floor(MAX_COUNT / count);
  const inSteps = (times: number, from: string): string =>
    `${source}{${from}${step}}`.repeat(Math.floor(times / step)) +
    (times % step > 0 ? `${source}{${from}${times % step}}` : "");
  const asWritten = `${source}{${min},${endless ? "" : max}}`;
  const split = (): string => inSteps(min, "") + (endless ? `${source}*` : inSteps(max - min, "0,"));
  const highest = endless ? min : max;
  return {
    source: highest <= step ? asWritten : split(),
    size: total,
    count: count * Math.min(Math.max(highest, 1), step),
  };
}

function limited(size: number): number {
  if (size <= MAX_SIZE) return size;
  throw new PatternError(`${RISK}, and it is too large for the linear engine; put lengths in maxLength`);
}

function characterClass(set: CharacterSet): string {
  const code = (point: number): string => `\\x{${point.toString(16)}}`;
  const ranges = rangesOf(set).map(([first, end]) => `${code(first)}-${code(end - 1)}`);
  return ranges.length > 0 ? `[${ranges.join("")}]` : String.raw`[^\x{0}-\x{10ffff}]`;
}
