import { toEcma } from "./dialects.js";
import type { Pattern } from "./pattern.js";
import { parse, toRegExp } from "./syntax.js";

export { type Pattern, PatternError } from "./pattern.js";
export { isEcmaPattern } from "./syntax.js";

/** With `atStart`, a match must begin where the text does, as with Python's `re.match`. */
export function compilePattern(written: string, { atStart = false } = {}): Pattern {
  const { source, flags } = toEcma(written);
  parse(source);
  return toRegExp({ source: atStart ? `(?<![^])(?:${source})` : source, flags });
}
