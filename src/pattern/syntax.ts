import { type AST, RegExpParser, RegExpSyntaxError, RegExpValidator } from "@eslint-community/regexpp";
import { PatternError } from "./pattern.js";

/** The newest grammar that Node 20 runs. A contract must not load on one Node and fail on another. */
const GRAMMAR = { ecmaVersion: 2024 } as const;
const MODE = { unicode: true };

/** A pattern in ECMA-262's unicode mode. */
export interface Expression {
  readonly source: string;
  /** Any of `i`, `m` and `s`. */
  readonly flags: string;
}

export const toRegExp = ({ source, flags }: Expression): RegExp => new RegExp(source, `${flags}u`);

export function isEcmaPattern(source: string): boolean {
  try {
    new RegExpValidator(GRAMMAR).validatePattern(source, 0, source.length, MODE);
    return true;
  } catch {
    return false;
  }
}

export function parse(source: string): AST.Pattern {
  try {
    return new RegExpParser(GRAMMAR).parsePattern(source, 0, source.length, MODE);
  } catch (error) {
    if (!(error instanceof RegExpSyntaxError)) throw error;
    throw new PatternError(error.message.slice(error.message.lastIndexOf(": ") + 2).toLowerCase());
  }
}
