export type DecimalMark = "point" | "comma";

const SPACERS = String.raw` \u00a0\u2009\u202f'’`;

function patternFor(mark: string, separator: string): RegExp {
  const inThrees = String.raw`[1-9]\d{0,2}([${separator}${SPACERS}])\d{3}(?:\3\d{3})*`;
  const inLakhs = String.raw`[1-9]\d?(?:[${separator}]\d\d)+[${separator}]\d{3}`;
  const whole = String.raw`\d*|(?:${inThrees}${separator === "," ? `|${inLakhs}` : ""})(?!.*[eE])`;
  return new RegExp(String.raw`^([-+−]?)(?=[${mark}]?\d)(${whole})(?:[${mark}](\d+))?([eE][-+]?\d{1,9})?$`);
}

const PATTERNS = { point: patternFor(".", ","), comma: patternFor(",", ".") };
/** No number that a person or a program writes with separators is longer, and the patterns backtrack. */
const LONGEST = 1024;

/** As JSON, digit for digit; undefined if the text is no number with this decimal mark. */
export function numberWith(mark: DecimalMark, text: string): string | undefined {
  const [, sign, whole, , fraction, exponent = ""] =
    (text.length <= LONGEST && PATTERNS[mark].exec(text)) || [];
  if (whole === undefined) return undefined;
  const digits = whole.replace(/\D/g, "").replace(/^0+/, "") || "0";
  return `${sign === "" || sign === "+" ? "" : "-"}${digits}${fraction ? `.${fraction}` : ""}${exponent}`;
}

export const WHOLE_NUMBER = /^-?(?:0|[1-9]\d*)$/;
export const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/;
/** Its point could separate thousands. */
export const LIKE_THOUSANDS = /^-?[1-9]\d{0,2}\.\d{3}$/;

/** A spreadsheet shows a number of twelve digits or more this way, and saves what it shows. */
export const AS_A_SPREADSHEET_ROUNDS = /^-?\d(?:[.,]\d{1,5})?E\+(?:1[1-9]|[2-9]\d)$/;

/** Whether the exponent of a long whole number stands for digits that are not written. */
export function hidesDigits(json: string): boolean {
  const [, whole = "", fraction = "", exponent = "0"] = /(\d+)(?:\.(\d+))?[eE]\+?(\d+)$/.exec(json) ?? [];
  return Number(exponent) > fraction.length && whole.length + Number(exponent) >= 12;
}

/** These are not converted: 5% may mean 5 or 0.05, and a column can mix its currencies or units. */
const NEAR_MISSES: readonly (readonly [RegExp, string])[] = [
  [/^\(\d[\d., ]*\)$|^\d[\d., ]*-$/, "Write a negative number with a minus sign before it"],
  [/[０-９]/, "It has full-width digits"],
  [/^#[A-Z/\d]+[!?]?$/, "It is a spreadsheet's error"],
  [/^-?\p{Sc} ?-?\d|^-?\d[\d.,]*\s?[\p{Sc}\p{L}%°]+$/u, "It has a unit, a currency or a percent sign"],
];

export const whyNoNumber = (text: string): string | undefined =>
  NEAR_MISSES.find(([form]) => form.test(text))?.[1];
