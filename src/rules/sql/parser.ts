import { MAX_NESTING, TOO_DEEP } from "../limits.js";
import { RuleError } from "../rule-error.js";
import { parseOperand, parseTypeAndCast } from "./operand-parser.js";
import { call, type Node, OUTSIDE } from "./syntax.js";
import { Tokens } from "./tokens.js";

const COMPARISONS = new Map([
  ...["=", "<>", "<", "<=", ">", ">="].map((name) => [name, name] as const),
  ["==", "="],
  ["!=", "<>"],
]);
const QUANTIFIERS = new Map([
  ["ANY", "ANY"],
  ["SOME", "ANY"],
  ["ALL", "EVERY"],
]);
/** Loosest first. */
const ARITHMETIC = [["||"], ["+", "-"], ["*", "/", "%"]];

export function parse(source: string): Node {
  const parser = new Parser(new Tokens(source));
  const tree = parser.expression();
  if (parser.tokens.peek().kind !== "end")
    throw parser.tokens.unexpected("an operator or the end of the rule");
  return tree;
}

/** Operators, with PostgreSQL's precedence. Each method calls the one that binds tighter. */
export class Parser {
  readonly tokens: Tokens;
  #depth = 0;

  constructor(tokens: Tokens) {
    this.tokens = tokens;
  }

  expression(): Node {
    return this.#chain("OR", () => this.#chain("AND", () => this.#negation()));
  }

  list(): Node[] {
    const nodes = [this.expression()];
    while (this.tokens.accept(",")) nodes.push(this.expression());
    return nodes;
  }

  /** An expression without comparisons or logic. */
  arithmetic(level = 0): Node {
    const operators = ARITHMETIC[level];
    if (operators === undefined) return this.signed();
    let left = this.arithmetic(level + 1);
    while (operators.includes(this.tokens.spelling())) {
      const { text, at } = this.tokens.take();
      left = call(text, [left, this.arithmetic(level + 1)], at);
    }
    return left;
  }

  /** An operand with its sign and casts. */
  signed(): Node {
    return this.#nested(() => this.#signed());
  }

  #chain(name: string, operand: () => Node): Node {
    const first = operand();
    const operands = [first];
    while (this.tokens.accept(name)) operands.push(operand());
    return operands.length === 1 ? first : call(name, operands, first.at);
  }

  #negation(): Node {
    const { at } = this.tokens.peek();
    return this.tokens.accept("NOT") ? call("NOT", [this.#nested(() => this.#negation())], at) : this.#is();
  }

  #is(): Node {
    const { tokens } = this;
    let left = this.#comparison();
    for (let { at } = tokens.peek(); tokens.accept("IS"); { at } = tokens.peek()) {
      const negated = tokens.accept("NOT");
      if (tokens.accept("DISTINCT", "FROM")) left = call("IS DISTINCT FROM", [left, this.#comparison()], at);
      else {
        const word = ["NULL", "TRUE", "FALSE", "UNKNOWN"].find((candidate) => tokens.accept(candidate));
        if (word === undefined) throw tokens.unexpected("NULL, TRUE, FALSE, UNKNOWN or DISTINCT FROM");
        left = call(`IS ${word}`, [left], at);
      }
      if (negated) left = call("NOT", [left], at);
    }
    return left;
  }

  #comparison(): Node {
    const { tokens } = this;
    const left = this.#membership();
    const name = COMPARISONS.get(tokens.spelling());
    if (name === undefined) return left;
    const { at } = tokens.take();
    const quantifier = QUANTIFIERS.get(tokens.spelling());
    if (quantifier !== undefined && tokens.accept(tokens.spelling(), "(")) {
      const items = this.#nested(() => this.expression());
      tokens.expect(")");
      return call(quantifier, [call(name, [call(OUTSIDE, [left], left.at), items], at)], at);
    }
    const right = this.#membership();
    if (COMPARISONS.has(tokens.spelling())) {
      throw new RuleError("comparisons cannot be chained. Use AND or BETWEEN", tokens.peek().at);
    }
    return call(name, [left, right], at);
  }

  #membership(): Node {
    const left = this.arithmetic();
    const { at } = this.tokens.peek();
    const negated = this.tokens.accept("NOT");
    const test = this.#test(left, at);
    if (!negated) return test ?? left;
    if (test === undefined) throw this.tokens.unexpected("IN, BETWEEN, LIKE, ILIKE or REGEXP");
    return call("NOT", [test], at);
  }

  #test(left: Node, at: number): Node | undefined {
    const { tokens } = this;
    const name = tokens.spelling();
    if (tokens.accept("IN")) {
      tokens.expect("(");
      const options = this.#nested(() => this.list());
      tokens.expect(")");
      return call(name, [left, ...options], at);
    }
    if (tokens.accept("BETWEEN")) {
      const low = this.arithmetic();
      tokens.expect("AND");
      return call(name, [left, low, this.arithmetic()], at);
    }
    if (tokens.accept("LIKE") || tokens.accept("ILIKE")) {
      const pattern = this.arithmetic();
      return call(name, tokens.accept("ESCAPE") ? [left, pattern, this.arithmetic()] : [left, pattern], at);
    }
    if (!["~", "~*", "!~", "!~*", "REGEXP", "RLIKE"].includes(name)) return undefined;
    tokens.take();
    const match = call(name.endsWith("*") ? "~*" : "~", [left, this.arithmetic()], at);
    return name.startsWith("!") ? call("NOT", [match], at) : match;
  }

  #signed(): Node {
    const { tokens } = this;
    const { at, text } = tokens.peek();
    if (tokens.accept("-") || tokens.accept("+")) return call(text, [this.signed()], at);
    let operand = parseOperand(this);
    while (tokens.accept("::")) operand = parseTypeAndCast(tokens, "CAST", operand);
    return operand;
  }

  #nested<T>(read: () => T): T {
    if (++this.#depth > MAX_NESTING) throw new RuleError(TOO_DEEP, this.tokens.peek().at);
    const result = read();
    this.#depth--;
    return result;
  }
}
