/** What YAML would take for a line break or refuse, or what could steer a terminal. */
const UNPRINTABLE = /[\p{C}\p{Zl}\p{Zp}]/gu;
const LONE_SURROGATE = /\p{Cs}/u;

/** Writes unprintable characters as Go's escapes. A lone surrogate becomes what a scrape makes of it. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => {
    const code = LONE_SURROGATE.test(character) ? 0xfffd : (character.codePointAt(0) as number);
    return code > 0xffff
      ? `\\U${code.toString(16).padStart(8, "0")}`
      : `\\u${code.toString(16).padStart(4, "0")}`;
  });
}

/** A string literal of PromQL and of Prometheus's templates, which both have Go's syntax. */
export function stringLiteral(text: string): string {
  return `"${printable(text.replace(/["\\]/g, "\\$&"))}"`;
}

/** A template that expands to this text. Prometheus runs each label and annotation of a rule as one. */
export function templateText(text: string): string {
  return text.includes("{{") || printable(text) !== text ? `{{ ${stringLiteral(text)} }}` : text;
}
