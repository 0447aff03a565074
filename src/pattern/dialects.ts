import { PatternError } from "./pattern.js";
import { type Expression, isEcmaPattern } from "./syntax.js";

/** Java's authors often put the anchor before the flags. */
const LEADING_FLAGS = /^(\^?)\(\?([a-zA-Z]+)\)/;
const ESCAPE = String.raw`\\(?:[pPux]\{[^{}]*\}|U[\da-fA-F]{8}|u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[a-zA-Z]|[^])`;
const TOKEN = new RegExp(
  [
    String.raw`\\Q[^]*?(?:\\E|$)`,
    ESCAPE,
    String.raw`\[(?:\\[^]|[^\\\]])*\]`,
    String.raw`\(\?(?:#[^)]*\)|P=\w+\)|P<|[>|(]|[a-zA-Z-]+[:)])`,
    String.raw`(?:[*+?]|\{\d+(?:,\d*)?\}|\{,\d+\})\+?`,
    "[^]",
  ].join("|"),
  "gu",
);
const CLASS_MEMBER = new RegExp(`${ESCAPE}|[^]`, "gu");
const SET_ESCAPE = /^\\[dDsSwWpP]/;
const ECMA_ESCAPE = /^\\(?:[bBdDfknrsStvwW\d^$\\.*+?()[\]{}|/]|[cpPux].+)$/u;

/** Rewrites what Python, Java and JavaScript without its `u` flag write another way. */
export function toEcma(source: string): Expression {
  if (isEcmaPattern(source)) return { source, flags: "" };
  const [prefix = "", anchor = "", letters = ""] = LEADING_FLAGS.exec(source) ?? [];
  const unknown = /[^ims]/.exec(letters);
  if (unknown) throw new PatternError(`the flag (?${unknown[0]}) is not supported; (?i), (?m) and (?s) are`);
  const flags = [...new Set(letters)].join("");
  const tokens: string[] = source.slice(prefix.length).match(TOKEN) ?? [];
  if (tokens.includes("]")) tokens.forEach(refuseUnclearClass);
  const start = anchor === "" ? "" : translate("\\A", flags);
  return { source: start + tokens.map((token) => translate(token, flags)).join(""), flags };
}

function translate(token: string, flags: string): string {
  if (token === "\\A") return flags.includes("m") ? "(?<![^])" : "^";
  if (token === "\\Z" || token === "\\z") return flags.includes("m") ? "(?![^])" : "$";
  if (token.startsWith("\\Q")) return Array.from(token.slice(2).replace(/\\E$/, ""), literal).join("");
  if (token === "\\") throw new PatternError("\\ at end of pattern");
  if (token.length === 1) return "]{}".includes(token) ? `\\${token}` : token;
  if (token.startsWith("\\")) return translateEscape(token);
  if (token.startsWith("[")) return translateClass(token);
  if (token.startsWith("(")) return translateGroup(token);
  if (token.endsWith("+")) throw new PatternError(`the possessive quantifier ${token} is not supported`);
  return token.replace("{,", "{0,");
}

function translateEscape(token: string): string {
  if (token.startsWith("\\x{")) return `\\u${token.slice(2)}`;
  if (token.startsWith("\\U") && token.length > 2) return `\\u{${token.slice(2)}}`;
  if (ECMA_ESCAPE.test(token)) return token;
  // Without the `u` flag JavaScript would read these as bare letters, which no author means.
  if (/^\\[a-zA-Z]/.test(token)) throw new PatternError(`the escape ${token} is not supported`);
  return literal(token.slice(1));
}

function translateClass(token: string): string {
  const members = token.slice(1, -1).match(CLASS_MEMBER) ?? [];
  const translated = members.map((member, at) => {
    // As in [\w-.], where no range can be meant.
    const besideSet = SET_ESCAPE.test(members[at - 1] ?? "") || SET_ESCAPE.test(members[at + 1] ?? "");
    if (member === "-" && besideSet) return "\\-";
    return member.startsWith("\\") ? translateEscape(member) : member;
  });
  return `[${translated.join("")}]`;
}

function translateGroup(token: string): string {
  if (token.startsWith("(?#")) return "";
  if (token === "(?P<") return "(?<";
  if (token.startsWith("(?P=")) return `\\k<${token.slice("(?P=".length, -1)}>`;
  if (token === "(?>") throw new PatternError("the atomic group (?> is not supported; use (?:");
  if (token === "(?(") throw new PatternError("the conditional group (?( is not supported");
  if (token === "(?|") throw new PatternError("the branch-reset group (?| is not supported; use (?:");
  throw new PatternError(`${token} is not supported: flags go at the start, and hold for the whole pattern`);
}

/** A `]` is left over, so one of the classes may end later for its author than it does for JavaScript. */
function refuseUnclearClass(token: string): void {
  if (token === "[]" || token === "[^]") throw new PatternError(`write \\] for the bracket in ${token}`);
  if (token.startsWith("[") && token.slice(1).match(CLASS_MEMBER)?.includes("[")) {
    throw new PatternError(
      "classes inside classes, as in [[:alpha:]] or [a-z&&[^x]], are not supported; write \\[ for a bracket",
    );
  }
}

const literal = (character: string): string => `\\u{${character.codePointAt(0)?.toString(16)}}`;
