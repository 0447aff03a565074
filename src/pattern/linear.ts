import { createRequire } from "node:module";
import type { AST } from "@eslint-community/regexpp";
import type * as Re2 from "re2js";
import type { CharacterSets } from "./character-sets.js";
import type { Pattern } from "./pattern.js";
import { Re2Writer } from "./re2-syntax.js";

const require = createRequire(import.meta.url);

const PAIR_OR_LOW_SURROGATE = /[\u{10000}-\u{10ffff}\udc00-\udfff]/gu;

/** The pattern on re2js, which never backtracks. Throws a `PatternError` for one that it cannot run. */
export function compileLinear(pattern: AST.Pattern, characters: CharacterSets): Pattern {
  const writer = new Re2Writer(characters, false);
  const forwards = writer.write(pattern);
  // re2js can only look behind, but that is what looking ahead is once pattern and text are both reversed.
  const backwards = writer.looks.has("lookahead");
  const source = backwards ? new Re2Writer(characters, true).write(pattern) : forwards;

  const { RE2JS } = require("re2js") as typeof Re2;
  const compiled = RE2JS.compile(source, writer.looks.size > 0 ? RE2JS.LOOKBEHINDS : 0);
  const ignoresCase = characters.flags.includes("i");
  return {
    test(text) {
      const folded = ignoresCase ? foldToAscii(text) : text;
      return compiled.test(backwards ? reverse(folded) : folded);
    },
  };
}

/** When case is ignored, ECMA-262's `\b` counts the long s and the kelvin sign as letters. RE2's does not. */
const foldToAscii = (text: string): string => text.replaceAll("\u017f", "s").replaceAll("\u212a", "k");

function reverse(text: string): string {
  // Pairs are turned twice. A lone low surrogate is made a high one, or it could join up with its neighbour.
  const turned = text.replace(PAIR_OR_LOW_SURROGATE, (found) =>
    found.length === 2 ? found.charAt(1) + found.charAt(0) : "\ud800",
  );
  return Buffer.from(turned, "utf16le").reverse().swap16().toString("utf16le");
}
