import { quoteName } from "../place.js";
import { RuleError } from "../rule-error.js";

export interface Token {
  /** A `word` is a keyword or a bare name; a `name` was quoted. */
  readonly kind: "word" | "name" | "string" | "number" | "parameter" | "symbol" | "end";
  readonly text: string;
  readonly at: number;
}

const SKIPPED = /\s+|--[^\n]*|\/\*[\s\S]*?\*\//y;
const PLAIN = [
  ["number", /(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?/y],
  ["word", /[\p{L}_][\p{L}\p{M}\p{N}_$]*/uy],
  ["parameter", /:[A-Za-z_]\w*/y],
  ["symbol", /!~\*|!~|~\*|<>|!=|==|<=|>=|\|\||::|[-+*/%=<>~(),.[\]]/y],
] as const;
const QUOTED: Readonly<Record<string, "string" | "name">> = { "'": "string", '"': "name", "`": "name" };
const HINTS: Readonly<Record<string, string>> = { "&": ". Write AND", "!": ". Write NOT", "|": ". Write OR" };

/** A rule's tokens, read from left to right. */
export class Tokens {
  readonly #tokens: Token[] = [];
  readonly #end: Token;
  #next = 0;

  constructor(source: string) {
    this.#end = { kind: "end", text: "", at: source.trimEnd().length };
    for (let at = 0; at < source.length; ) {
      const skipped = matchAt(SKIPPED, source, at);
      at += skipped?.length ?? this.#read(source, at);
    }
  }

  /** Returns the token's length in the source. */
  #read(source: string, at: number): number {
    if (source.startsWith("/*", at)) throw new RuleError("this comment is never closed", at);
    const first = String.fromCodePoint(source.codePointAt(at) ?? 0);
    const quoted = QUOTED[first];
    if (quoted !== undefined) {
      const end = closingQuote(source, at, first);
      this.#tokens.push({
        kind: quoted,
        text: source.slice(at + 1, end).replaceAll(first + first, first),
        at,
      });
      return end + 1 - at;
    }
    for (const [kind, pattern] of PLAIN) {
      const text = matchAt(pattern, source, at);
      if (text === undefined) continue;
      this.#tokens.push({ kind, text, at });
      return text.length;
    }
    throw new RuleError(`unexpected ${quoteName(first)}${HINTS[first] ?? ""}`, at);
  }

  peek(ahead = 0): Token {
    return this.#tokens[this.#next + ahead] ?? this.#end;
  }

  /** A keyword in upper case or a symbol; empty for any other token. */
  spelling(ahead = 0): string {
    const { kind, text } = this.peek(ahead);
    return kind === "word" || kind === "symbol" ? text.toUpperCase() : "";
  }

  take(): Token {
    const token = this.peek();
    this.#next++;
    return token;
  }

  /** Takes all of these in a row, or none. */
  accept(...spellings: string[]): boolean {
    if (!spellings.every((spelling, ahead) => this.spelling(ahead) === spelling)) return false;
    this.#next += spellings.length;
    return true;
  }

  expect(spelling: string): void {
    if (!this.accept(spelling)) throw this.unexpected(/\w/.test(spelling) ? spelling : `"${spelling}"`);
  }

  unexpected(wanted: string): RuleError {
    const { kind, text, at } = this.peek();
    return new RuleError(
      `expected ${wanted}, not ${kind === "end" ? "the end of the rule" : quoteName(text)}`,
      at,
    );
  }
}

function matchAt(pattern: RegExp, source: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.exec(source)?.[0];
}

function closingQuote(source: string, start: number, mark: string): number {
  for (let at = source.indexOf(mark, start + 1); at >= 0; at = source.indexOf(mark, at + 2)) {
    if (source[at + 1] !== mark) return at;
  }
  throw new RuleError(`this ${mark} is never closed`, start);
}
