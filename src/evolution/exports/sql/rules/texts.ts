import { argument } from "../../../../rules/sql/signature.js";
import { and } from "../logic.js";
import { matches } from "../regex.js";
import { textLiteral } from "../text.js";
import { asText } from "./casts.js";
import { asCount, isWhole, overload, strict } from "./overloads.js";
import { anyFault, literalText, type Translation } from "./term.js";

const TEXT = ["text"] as const;
const TEXTS = ["text", "text"] as const;

const measure = (name: string): Translation =>
  strict(overload(TEXT, "number", (text) => `${name}(${text})::numeric`));

/** Under any other collation, case depends on the database's locale. */
const casing = (name: string): Translation =>
  strict(overload(TEXT, "text", (text) => `(${name}(${text} COLLATE "und-x-icu") COLLATE "C")`));

const trim = (name: string): Translation =>
  strict(
    overload(TEXT, "text", (text) => `${name}(${text})`),
    overload(TEXTS, "text", (text, characters) => `${name}(${text}, ${characters})`),
  );

const counted = (name: string) =>
  overload(
    ["text", "number"],
    "text",
    (text, count) => `${name}(${text}, ${asCount(count)})`,
    (_, count) => isWhole(count),
  );

const substring = strict(
  counted("substr"),
  overload(
    ["text", "number", "number"],
    "text",
    (text, start, count) => `substr(${text}, ${asCount(start)}, ${asCount(count)})`,
    (_, start, count) => and(isWhole(start), isWhole(count), `(${count} >= 0)`),
  ),
);

const test = (write: (text: string, part: string) => string): Translation =>
  strict(overload(TEXTS, "boolean", write));

const matching =
  (patternOf: (args: Parameters<Translation>[0]) => string): Translation =>
  (args, name) =>
    strict(overload(TEXT, "boolean", (text) => matches(text, patternOf(args))))([argument(args, 0)], name);

const regex = (flags: string): Translation => matching((args) => flags + literalText(args[1], "a pattern"));
const escapeOf = (args: Parameters<Translation>[0]): string =>
  args[2] ? literalText(args[2], "ESCAPE") : "\\";

const like: Translation = (args, name) => {
  const pattern = `${textLiteral(literalText(args[1], "a pattern"))} ESCAPE ${textLiteral(escapeOf(args))}`;
  return strict(overload(TEXT, "boolean", (text) => `(${text} LIKE ${pattern})`))([argument(args, 0)], name);
};

/** As a regular expression, whose letters are spelt out in every case. */
const likeInAnyCase = matching((args) => {
  let [source, isEscaped] = ["", false];
  for (const character of literalText(args[1], "a pattern")) {
    const wildcard = isEscaped ? undefined : { "%": ".*", _: "." }[character];
    isEscaped = !isEscaped && character === escapeOf(args);
    if (!isEscaped) source += wildcard ?? `\\u{${character.codePointAt(0)?.toString(16)}}`;
  }
  return `(?is)^${source}$`;
});

const join = strict(overload(TEXTS, "text", (a, b) => `(${a} || ${b})`));

export const TEXT_FUNCTIONS: Readonly<Record<string, Translation>> = {
  "||": (args, name) => join(args.map(asText), name),
  CONCAT(args) {
    const parts = args.map(asText);
    return { type: "text", sql: `concat(${parts.map(({ sql }) => sql).join(", ")})`, fault: anyFault(parts) };
  },
  LIKE: like,
  ILIKE: likeInAnyCase,
  "~": regex(""),
  "~*": regex("(?i)"),
  REGEXP_LIKE: regex(""),
  REGEXP_CONTAINS: regex(""),
  LENGTH: measure("length"),
  CHAR_LENGTH: measure("length"),
  OCTET_LENGTH: measure("octet_length"),
  LOWER: casing("lower"),
  UPPER: casing("upper"),
  TRIM: trim("btrim"),
  LTRIM: trim("ltrim"),
  RTRIM: trim("rtrim"),
  SUBSTRING: substring,
  SUBSTR: substring,
  LEFT: strict(counted("left")),
  RIGHT: strict(counted("right")),
  POSITION: strict(overload(TEXTS, "number", (sought, text) => `strpos(${text}, ${sought})::numeric`)),
  STRPOS: strict(overload(TEXTS, "number", (text, sought) => `strpos(${text}, ${sought})::numeric`)),
  STARTS_WITH: test((text, start) => `starts_with(${text}, ${start})`),
  ENDS_WITH: test((text, end) => `starts_with(reverse(${text}), reverse(${end}))`),
  CONTAINS: test((text, part) => `(strpos(${text}, ${part}) > 0)`),
  REPLACE: strict(overload([...TEXTS, "text"], "text", (...operands) => `replace(${operands.join(", ")})`)),
  SPLIT_PART: strict(
    overload(
      [...TEXTS, "number"],
      "text",
      (text, separator, place) => `split_part(${text}, ${separator}, ${asCount(place)})`,
      (_text, _separator, place) => and(isWhole(place), `(${place} <> 0)`),
    ),
  ),
};
