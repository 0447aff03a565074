import { MAX_NESTING, TOO_DEEP } from "../limits.js";
import { atLoad, RuleError } from "../rule-error.js";
import { numberFromText } from "../text.js";
import { isIntervalUnit } from "./interval.js";
import type { Parser } from "./parser.js";
import { call, type FieldPart, literal, type Node, PARAMETER } from "./syntax.js";
import type { Tokens } from "./tokens.js";

/** Kept few: `end`, `date`, `count` and `interval` are common names of fields. */
const RESERVED = new Set("AND OR NOT IS IN BETWEEN LIKE ILIKE WHEN THEN ELSE".split(" "));
const CONSTANTS = new Map([
  ["TRUE", true],
  ["FALSE", false],
  ["NULL", null],
]);

/** Functions whose arguments are not a plain list. */
const ARGUMENT_FORMS = new Map<string, (parser: Parser, name: string, at: number) => Node>([
  ["CAST", parseCast],
  ["TRY_CAST", parseCast],
  ["EXTRACT", parseExtract],
  ["POSITION", parsePosition],
  ["SUBSTRING", parseSubstring],
  ["TRIM", parseTrim],
]);

export function parseOperand(parser: Parser): Node {
  const { tokens } = parser;
  const { kind, text, at } = tokens.peek();
  const word = tokens.spelling();
  if (kind === "string") return literal(tokens.take().text, at);
  if (kind === "number") return parseNumber(tokens);
  if (kind === "parameter") return call(PARAMETER, [literal(tokens.take().text.slice(1), at)], at);
  if (kind === "name") return parseField(tokens);
  if (tokens.accept("(")) return closed(tokens, parser.expression());
  if (kind !== "word" || RESERVED.has(word)) throw tokens.unexpected("a value");

  const constant = CONSTANTS.get(word);
  if (constant !== undefined && tokens.accept(word)) return literal(constant, at);
  if (tokens.accept("CASE")) return parseCase(parser, at);
  if (word === "SELECT")
    throw new RuleError("a rule is a condition on one message, and cannot hold a SELECT", at);
  if (word === "INTERVAL" && startsInterval(tokens)) return parseInterval(parser);
  if (["DATE", "TIMESTAMP", "TIMESTAMPTZ"].includes(word) && tokens.peek(1).kind === "string") {
    tokens.take();
    return call("CAST", [parseOperand(parser), literal(text, at)], at);
  }
  if (tokens.accept(word, "(")) return parseCall(parser, word, at);
  if (tokens.accept("CURRENT_TIMESTAMP") || tokens.accept("CURRENT_DATE")) return call(word, [], at);
  return parseField(tokens);
}

function parseNumber(tokens: Tokens): Node {
  const { text, at } = tokens.take();
  const value = atLoad(at, () => numberFromText(text));
  return literal(value, at);
}

function parseField(tokens: Tokens): Node {
  const { at } = tokens.peek();
  const parts = [parseName(tokens)];
  while (parts.length <= MAX_NESTING) {
    if (tokens.accept(".")) parts.push(parseName(tokens));
    else if (tokens.accept("[")) parts.push(parseSubscript(tokens));
    else return { kind: "field", at, parts };
  }
  throw new RuleError(TOO_DEEP, at);
}

function parseName(tokens: Tokens): FieldPart {
  const { kind, text, at } = tokens.peek();
  if (kind !== "word" && kind !== "name") throw tokens.unexpected("a field's name");
  tokens.take();
  return { key: text, quoted: kind === "name", at };
}

function parseSubscript(tokens: Tokens): FieldPart {
  const { kind, text, at } = tokens.peek();
  const key = kind === "string" || kind === "name" ? text : parseWhole(tokens, "an index or a quoted key");
  if (typeof key === "string") tokens.take();
  tokens.expect("]");
  return { key, quoted: true, at };
}

function parseWhole(tokens: Tokens, wanted: string): number {
  const { kind, text } = tokens.peek();
  if (kind !== "number" || !/^\d{1,9}$/.test(text)) throw tokens.unexpected(wanted);
  return Number(tokens.take().text);
}

function parseCase(parser: Parser, at: number): Node {
  const { tokens } = parser;
  const searched = tokens.spelling() === "WHEN";
  const args = searched ? [] : [parser.expression()];
  do {
    tokens.expect("WHEN");
    args.push(parser.expression());
    tokens.expect("THEN");
    args.push(parser.expression());
  } while (tokens.spelling() === "WHEN");
  args.push(tokens.accept("ELSE") ? parser.expression() : literal(null, at));
  tokens.expect("END");
  return call(searched ? "CASE WHEN" : "CASE", args, at);
}

function startsInterval(tokens: Tokens): boolean {
  const { kind } = tokens.peek(1);
  if (kind === "string" || kind === "number" || tokens.spelling(1) === "(") return true;
  return tokens.spelling(1) === "-" ? isIntervalUnit(tokens.spelling(3)) : isIntervalUnit(tokens.spelling(2));
}

/** `INTERVAL '2 days'`, `INTERVAL '2' DAY` or `INTERVAL 2 DAY`, where the number may be a field. */
function parseInterval(parser: Parser): Node {
  const { tokens } = parser;
  const { at } = tokens.take();
  const intervalOf = (text: Node): Node => call("CAST", [text, literal("INTERVAL", at)], at);
  const isText = tokens.peek().kind === "string";
  const amount = isText ? parseOperand(parser) : parser.signed();
  if (!isIntervalUnit(tokens.spelling())) {
    if (isText) return intervalOf(amount);
    throw tokens.unexpected("a unit, such as DAY or MINUTE");
  }
  const count = isText ? call("CAST", [amount, literal("NUMERIC", at)], at) : amount;
  return call("*", [intervalOf(literal(`1 ${tokens.take().text}`, at)), count], at);
}

function parseCall(parser: Parser, name: string, at: number): Node {
  const { tokens } = parser;
  const form = ARGUMENT_FORMS.get(name);
  if (form !== undefined) return closed(tokens, form(parser, name, at));
  if (tokens.spelling() === "*") {
    throw new RuleError(`a rule sees one message, so * has no rows. Name an array, as COUNT(items)`, at);
  }
  const distinct = tokens.accept("DISTINCT");
  const args = closed(tokens, tokens.spelling() === ")" ? [] : parser.list());
  if (!tokens.accept("FILTER", "(", "WHERE")) return { ...call(name, args, at), distinct };
  const filter = closed(tokens, parser.expression());
  return { ...call(name, [...args, filter], at), distinct, filtered: true };
}

function parseCast(parser: Parser, name: string): Node {
  const value = parser.expression();
  parser.tokens.expect("AS");
  return parseTypeAndCast(parser.tokens, name, value);
}

/** The arguments are the value, the type's name and its sizes. */
export function parseTypeAndCast(tokens: Tokens, name: string, value: Node): Node {
  const { kind, text, at } = tokens.peek();
  if (kind !== "word") throw tokens.unexpected("a type");
  if (!tokens.accept("DOUBLE", "PRECISION") && !tokens.accept("TIMESTAMP", "WITH", "TIME", "ZONE"))
    tokens.take();
  const args = [value, literal(text, at)];
  if (tokens.accept("(")) {
    do args.push(literal(parseWhole(tokens, "a size"), at));
    while (tokens.accept(","));
    tokens.expect(")");
  }
  return call(name, args, value.at);
}

function parseExtract(parser: Parser, name: string, at: number): Node {
  const { tokens } = parser;
  const part = tokens.peek();
  if (part.kind !== "word" && part.kind !== "string") throw tokens.unexpected("a part, such as YEAR");
  tokens.take();
  tokens.expect("FROM");
  return call(name, [literal(part.text, part.at), parser.expression()], at);
}

function parsePosition(parser: Parser, name: string, at: number): Node {
  const sought = parser.arithmetic();
  parser.tokens.expect("IN");
  return call(name, [sought, parser.arithmetic()], at);
}

function parseSubstring(parser: Parser, name: string, at: number): Node {
  const args = parser.list();
  if (args.length === 1 && parser.tokens.accept("FROM")) {
    args.push(parser.expression());
    if (parser.tokens.accept("FOR")) args.push(parser.expression());
  }
  return call(name, args, at);
}

function parseTrim(parser: Parser, name: string, at: number): Node {
  const { tokens } = parser;
  const side = ["LEADING", "TRAILING", "BOTH"].find((word) => tokens.accept(word));
  const trim = side === "LEADING" ? "LTRIM" : side === "TRAILING" ? "RTRIM" : name;
  const args = side !== undefined && tokens.spelling() === "FROM" ? [] : parser.list();
  return call(trim, tokens.accept("FROM") ? [parser.expression(), ...args] : args, at);
}

function closed<T>(tokens: Tokens, inside: T): T {
  tokens.expect(")");
  return inside;
}
