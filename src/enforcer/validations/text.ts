import { compilePattern } from "../../pattern/index.js";
import { argument, noArguments } from "./arguments.js";
import type { Check, Validation } from "./validation.js";

const CAPITAL = /\p{Uppercase}/u;
const SPECIAL = /[^a-zA-Z\d\s]/;
const NOT_ALPHANUMERIC = /[^\p{L}\p{N}]/u;
const NUMERIC = /^-?\d+(?:\.\d+)?$/;
// Not the formats `email` and `uri`, which allow what PyCharter's users do not expect, such as `a@localhost`.
const EMAIL = /^[\w.%+-]+@[a-zA-Z\d.-]+\.[a-zA-Z][a-zA-Z]+$/;
const WEB_ADDRESS = /^https?:\/\/[^\s/$.?#]\S+$/;

function ofStrings(expected: string, holds: (text: string) => boolean): Check {
  return { expected, test: (value) => typeof value !== "string" || holds(value) };
}

function plain(expected: string, holds: (text: string) => boolean): Validation {
  return (args) => {
    noArguments(args);
    return ofStrings(expected, holds);
  };
}

export const noCapitals = plain("text without capitals", (text) => !CAPITAL.test(text));
export const noSpecialCharacters = plain(
  "ASCII letters, digits and white space",
  (text) => !SPECIAL.test(text),
);
export const nonEmpty = plain("text that is not blank", (text) => text.trim() !== "");
export const isEmail = plain("an email address", (text) => EMAIL.test(text));
export const isUrl = plain("an http or https URL", (text) => WEB_ADDRESS.test(text));
export const isAlphanumeric = plain(
  "letters and digits",
  (text) => text !== "" && !NOT_ALPHANUMERIC.test(text),
);
export const isNumericString = plain("a decimal number as text", (text) => NUMERIC.test(text));

export const matchesRegex: Validation = (args) => {
  const source = argument(args, {
    name: "pattern",
    kind: "a string",
    accepts: (value) => typeof value === "string",
  });
  const pattern = compilePattern(source, { atStart: true });
  return ofStrings(`text that starts with a match of ${source}`, (text) => pattern.test(text));
};
