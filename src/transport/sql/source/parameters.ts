import { didYouMean } from "../../../errors/suggest.js";
import { WeirError } from "../../../errors/weir-error.js";
import type { Dialect } from "../dialect.js";

/** A colon after a word, a bracket or a colon is a cast, or an array's slice. */
const CODE = /(?<![\w$:\])]):(?<name>[A-Za-z_]\w*)|(?<end>;)|(?<positional>(?<![\w$])\$\d+)/;

export interface Query {
  /** With the dialect's placeholders, and fit to stand between parentheses. */
  readonly sql: string;
  /** By their placeholders' order. One that is used twice is there twice, as each use has a type of its own. */
  readonly names: readonly string[];
  readonly fault?: string | undefined;
}

/** Finds each `:name` that is outside strings, quoted names and comments. */
export function parseQuery(text: string, dialect: Pick<Dialect, "quoted" | "placeholder">): Query {
  const tokens = new RegExp(`${dialect.quoted.source}|${CODE.source}|\\S`, "g");
  const names: string[] = [];
  let [sql, copied] = ["", 0];
  let end: number | undefined;
  let fault: string | undefined;
  for (let token = tokens.exec(text); token !== null; token = tokens.exec(text)) {
    const { name, end: semicolon, positional } = token.groups ?? {};
    if (token[0] === "/*") tokens.lastIndex = endOfNestedComment(text, token.index);
    if (token[0].startsWith("--") || token[0].startsWith("/*")) continue;
    if (semicolon) end ??= token.index;
    else if (end !== undefined) fault ??= "query must be one statement";
    else if (positional) fault ??= `query has ${positional}, and a parameter is written :name`;
    else if (name !== undefined) {
      sql += text.slice(copied, token.index) + dialect.placeholder(names.push(name));
      copied = tokens.lastIndex;
    }
  }
  // The line feed ends a comment on the last line.
  return { sql: `${sql}${text.slice(copied, end)}\n`, names, fault };
}

function endOfNestedComment(text: string, start: number): number {
  let depth = 0;
  for (const { 0: mark, index } of text.slice(start).matchAll(/\/\*|\*\//g)) {
    depth += mark === "/*" ? 1 : -1;
    if (depth === 0) return start + index + mark.length;
  }
  return text.length;
}

export function valuesFor(
  { names }: Query,
  params: Readonly<Record<string, string>>,
  address: string,
): string[] {
  return names.map((name) => {
    if (Object.hasOwn(params, name)) return params[name] as string;
    const hint = didYouMean(name, Object.keys(params)) || " Declare it under params.";
    throw new WeirError(
      "invalid_config",
      `the query of ${address} has :${name}, which is no parameter.${hint}`,
    );
  });
}
