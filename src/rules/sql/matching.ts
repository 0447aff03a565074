import { countCodePoints } from "../../value/text.js";
import { MAX_LIKE_PATTERN_LENGTH } from "../limits.js";
import { atLoad, Fault, RuleError } from "../rule-error.js";
import { matcherOf } from "../text.js";
import { coerce, mapped, type Operation } from "./expression.js";
import { argument, constantText, requireCount, signature, strict } from "./signature.js";

export function like(flags: "" | "i"): Operation {
  return (args, site) => {
    const [subject, pattern] = [argument(args, 0), coerce(argument(args, 1), "text", site.name)];
    const mark = args[2] === undefined ? "\\" : constantText(args[2], "ESCAPE");
    if (countCodePoints(mark) > 1) throw new RuleError("ESCAPE takes one character", argument(args, 2).at);
    const fixed = pattern.constant ? pattern.evaluate() : null;
    const matches = fixed === null ? undefined : atLoad(pattern.at, () => compileLike(fixed, mark, flags));
    const test = (text: string, source: string): boolean =>
      (matches ?? compileLike(source, mark, flags))(text);
    return strict(signature(["text", "text"], "boolean", test))([subject, pattern], site);
  };
}

/** The pieces between `%` signs are found one after another, each as early as it can be, so nothing backtracks. */
function compileLike(pattern: string, escapeMark: string, flags: string): (text: string) => boolean {
  if (pattern.length > MAX_LIKE_PATTERN_LENGTH) {
    throw new Fault(`a LIKE pattern is longer than ${MAX_LIKE_PATTERN_LENGTH} characters`);
  }
  const sources = [""];
  let escaped = false;
  for (const character of pattern) {
    const plain: boolean = escaped;
    escaped = !plain && character === escapeMark;
    if (escaped) continue;
    if (!plain && character === "%") sources.push("");
    else sources[sources.length - 1] += !plain && character === "_" ? "." : literally(character);
  }
  if (escaped) throw new Fault("a LIKE pattern ends with its escape character");

  const last = sources.length - 1;
  const pieces = sources.flatMap((source, at) => {
    if (source === "" && last > 0) return [];
    return [new RegExp(at === last ? `${source}$` : source, `${at === 0 ? "y" : "g"}su${flags}`)];
  });
  return (text) => {
    let at = 0;
    for (const piece of pieces) {
      piece.lastIndex = at;
      if (!piece.test(text)) return false;
      at = piece.lastIndex;
    }
    return true;
  };
}

const literally = (character: string): string => `\\u{${character.codePointAt(0)?.toString(16)}}`;

export function regexMatch(prefix: "" | "(?i)"): Operation {
  return (args, site) => {
    requireCount(args, site, 2);
    const pattern = argument(args, 1);
    const matcher = matcherOf(prefix + constantText(pattern, "a regular expression"), pattern.at);
    return mapped(coerce(argument(args, 0), "text", site.name), "boolean", (text) => matcher.test(text));
  };
}
