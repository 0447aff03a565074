import { castTypeOf } from "../../../../rules/sql/casts.js";
import { argument } from "../../../../rules/sql/signature.js";
import { FALSE } from "../logic.js";
import { matches } from "../regex.js";
import { Inexpressible } from "../text.js";
import { coerce, guarded } from "./conversions.js";
import { literalText, type Term, type Translation } from "./term.js";

const WHOLE_TYPES = ["INTEGER", "INT", "BIGINT", "SMALLINT", "INT64"];
const DIGITS = String.raw`[+-]?(?:\d+\.?\d*|\.\d+)`;
const TRUTHS = "'true', 't', 'yes', 'y', 'on', '1'";
const FALSEHOODS = "'false', 'f', 'no', 'n', 'off', '0'";

const plain = ({ fault, isConstant = false }: Term, type: Term["type"], sql: string): Term => ({
  type,
  sql,
  fault,
  isConstant,
});

export function asText(term: Term): Term {
  const { type, sql } = term;
  if (type === "number") return plain(term, "text", `trim_scale(${sql})::text`);
  if (type === "boolean") return plain(term, "text", `${sql}::text`);
  if (type === "date") return plain(term, "text", `to_char(${sql}, 'YYYY-MM-DD')`);
  if (type === "text" || type === "null") return coerce(term, "text");
  throw new Inexpressible("a timestamp, or a value that may have several types, as text");
}

function trimmed(term: Term): string {
  const spaces = String.raw`E' \t\n\u000b\f\r\u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000\ufeff'`;
  return `btrim(${coerce(term, "text").sql}, ${spaces})`;
}

function asNumber(term: Term): Term {
  if (term.type === "boolean") return plain(term, "number", `${term.sql}::int::numeric`);
  if (term.type !== "text") return plain(term, "number", coerce(term, "number").sql);
  const text = trimmed(term);
  const number = guarded(
    term,
    "number",
    matches(text, String.raw`^${DIGITS}(?:[eE][+-]?\d+)?$`),
    `${text}::numeric`,
  );
  // Past this size the cast would raise an error.
  const isSmall = `length(${text}) < 5000 AND ${text} !~ '[eE][+-]?[0-9]{4}'`;
  return { ...number, sql: `CASE WHEN ${isSmall} THEN ${number.sql} END` };
}

function asBoolean(term: Term): Term {
  if (term.type === "number") return plain(term, "boolean", `(${term.sql} <> 0)`);
  if (term.type !== "text") return coerce(term, "boolean");
  const word = `lower(${trimmed(term)} COLLATE "C")`;
  return guarded(term, "boolean", `(${word} IN (${TRUTHS}, ${FALSEHOODS}))`, `(${word} IN (${TRUTHS}))`);
}

export const cast: Translation = (args) => {
  const input = argument(args, 0);
  const name = literalText(args[1], "a type").toUpperCase();
  const [size, scale = 0] = args.slice(2).map(({ literal }) => Number(literal?.value));
  const type = castTypeOf(name);
  if (type === "timestamp" || type === "interval") return coerce(input, type);
  if (type === "date")
    return plain(coerce(input, "timestamp"), type, `date_trunc('day', ${coerce(input, "timestamp").sql})`);
  if (input.type === "any") throw new Inexpressible("a CAST of a value that may have several types");
  if (type === "boolean") return asBoolean(input);
  if (type === "text") {
    const text = asText(input);
    return plain(text, type, size === undefined ? text.sql : `left(${text.sql}, ${size})`);
  }
  const number = asNumber(input);
  if (WHOLE_TYPES.includes(name)) {
    if (input.type !== "text") return plain(number, "number", `round(${number.sql})`);
    return guarded(number, "number", `(${number.sql} % 1 = 0)`, number.sql);
  }
  if (size === undefined) return number;
  if (size > 1000 || scale > 1000) throw new Inexpressible("a CAST to more than 1000 digits");
  const rounded = `round(${number.sql}, ${scale})`;
  return guarded(number, "number", `(abs(${rounded}) < 1e${size - scale})`, rounded);
};

export const tryCast: Translation = (args, name) => {
  const input = argument(args, 0);
  return { ...cast([{ ...input, fault: FALSE }, ...args.slice(1)], name), fault: input.fault };
};
