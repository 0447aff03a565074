import { isInteger, type Numeric } from "../../value/exact-number.js";
import { countCodePoints } from "../../value/text.js";
import { toDouble } from "../arithmetic.js";
import { Fault } from "../rule-error.js";
import { codePointIndex, joinText, replaceText, sliceText } from "../text.js";
import { asText } from "./casts.js";
import { coerce, derive, type Operation } from "./expression.js";
import { regexMatch } from "./matching.js";
import { requireCount, signature, strict } from "./signature.js";

const END = Number.POSITIVE_INFINITY;

export function whole(number: Numeric): number {
  if (!isInteger(number)) throw new Fault("a position or count is not a whole number");
  return toDouble(number);
}

function trimmer(start: boolean, end: boolean): Operation {
  const trim = (text: string, characters: string): string => {
    let from = 0;
    let to = text.length;
    while (start && from < to) {
      const first = sliceText(text.slice(from, from + 2), 0, 1);
      if (!characters.includes(first)) break;
      from += first.length;
    }
    while (end && from < to) {
      const width = (text.codePointAt(to - 2) ?? 0) > 0xffff ? 2 : 1;
      if (!characters.includes(text.slice(to - width, to))) break;
      to -= width;
    }
    return text.slice(from, to);
  };
  return strict(
    signature(["text"], "text", (text) => trim(text, " ")),
    signature(["text", "text"], "text", trim),
  );
}

const substring = strict(
  signature(["text", "number"], "text", (text, start) => sliceText(text, whole(start) - 1, END)),
  signature(["text", "number", "number"], "text", (text, start, count) => {
    if (whole(count) < 0) throw new Fault("a substring's length is negative");
    return sliceText(text, whole(start) - 1, whole(start) - 1 + whole(count));
  }),
);

/** A negative count means all but that many. */
const left = (text: string, count: number): string =>
  sliceText(text, 0, count < 0 ? countCodePoints(text) + count : count);
const right = (text: string, count: number): string =>
  sliceText(text, count < 0 ? -count : countCodePoints(text) - count, END);

const position = (text: string, sought: string): number => codePointIndex(text, text.indexOf(sought)) + 1;

function splitPart(text: string, separator: string, place: Numeric): string {
  const at = whole(place);
  if (at === 0) throw new Fault("SPLIT_PART counts from 1");
  return (separator === "" ? [text] : text.split(separator)).at(at > 0 ? at - 1 : at) ?? "";
}

const concat: Operation = (args, site) => {
  requireCount(args, site, 1, END);
  const parts = args.map((arg) => coerce(asText(arg) ?? arg, "text", site.name));
  return derive("text", site.at, parts, () => {
    let text = "";
    for (const part of parts) text = joinText(text, part.evaluate() ?? "");
    return text;
  });
};

const length = strict(signature(["text"], "number", countCodePoints));

export const TEXT_FUNCTIONS: Readonly<Record<string, Operation>> = {
  LENGTH: length,
  CHAR_LENGTH: length,
  OCTET_LENGTH: strict(signature(["text"], "number", (text) => Buffer.byteLength(text))),
  LOWER: strict(signature(["text"], "text", (text) => text.toLowerCase())),
  UPPER: strict(signature(["text"], "text", (text) => text.toUpperCase())),
  TRIM: trimmer(true, true),
  LTRIM: trimmer(true, false),
  RTRIM: trimmer(false, true),
  SUBSTRING: substring,
  SUBSTR: substring,
  LEFT: strict(signature(["text", "number"], "text", (text, count) => left(text, whole(count)))),
  RIGHT: strict(signature(["text", "number"], "text", (text, count) => right(text, whole(count)))),
  POSITION: strict(signature(["text", "text"], "number", (sought, text) => position(text, sought))),
  STRPOS: strict(signature(["text", "text"], "number", position)),
  STARTS_WITH: strict(signature(["text", "text"], "boolean", (text, start) => text.startsWith(start))),
  ENDS_WITH: strict(signature(["text", "text"], "boolean", (text, end) => text.endsWith(end))),
  CONTAINS: strict(signature(["text", "text"], "boolean", (text, part) => text.includes(part))),
  REPLACE: strict(signature(["text", "text", "text"], "text", replaceText)),
  SPLIT_PART: strict(signature(["text", "text", "number"], "text", splitPart)),
  CONCAT: concat,
  REGEXP_LIKE: regexMatch(""),
  REGEXP_CONTAINS: regexMatch(""),
};
