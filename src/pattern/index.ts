import { backtracksLittle } from "./backtracking.js";
import { CharacterSets } from "./character-sets.js";
import { toEcma } from "./dialects.js";
import { compileLinear } from "./linear.js";
import { type Pattern, PatternError } from "./pattern.js";
import { type Expression, parse, toRegExp } from "./syntax.js";

export { type Pattern, PatternError } from "./pattern.js";
export { isEcmaPattern } from "./syntax.js";

/** With `atStart`, a match must begin where the text does, as with Python's `re.match`. */
export function compilePattern(written: string, { atStart = false } = {}): Pattern {
  try {
    const { source, flags } = toEcma(written);
    // Wrapping would make `a)(b` valid.
    if (atStart) parse(source);
    const anchor = flags.includes("m") ? "(?<![^])" : "^";
    return compile({ source: atStart ? `${anchor}(?:${source})` : source, flags });
  } catch (error) {
    throw error instanceof RangeError ? new PatternError("its groups nest too deeply") : error;
  }
}

function compile(expression: Expression): Pattern {
  const linear = (): Pattern => compileLinear(parse(expression.source), new CharacterSets(expression.flags));
  const safe = backtracksLittle(parse(expression.source), new CharacterSets(expression.flags));
  return safe ? native(toRegExp(expression), linear) : linear();
}

/** Even a linear pattern runs RegExp out of stack once a group repeats some millions of times. */
function native(regExp: RegExp, linear: () => Pattern): Pattern {
  let spare: Pattern | undefined;
  return {
    test(text) {
      try {
        return regExp.test(text);
      } catch {
        spare ??= orNoMatch(linear);
        return spare.test(text);
      }
    },
  };
}

function orNoMatch(linear: () => Pattern): Pattern {
  try {
    return linear();
  } catch (error) {
    if (error instanceof PatternError) return { test: () => false };
    throw error;
  }
}
