import { describeValue } from "../../value/describe.js";
import { truncate } from "../../value/text.js";
import { withArticle } from "./wording.js";

const MAX_LIST_LENGTH = 200;

/** What a keyword has against a value. It is made from the schema alone. */
export interface Complaint {
  readonly code: string;
  readonly expected: string;
  /** The message after its subject, as `must be at least 0`. */
  readonly demand: string;
  /** What `actual` tells; the value when left out. */
  readonly shows?: "type" | "surplus" | "absence" | "key";
  /** The values that would have passed. */
  readonly choices?: readonly unknown[];
  /** From `error_message`. */
  readonly message?: string | undefined;
  /** From `validations`, which are listed after the schema's own keywords. */
  readonly late?: boolean;
}

export const ANY_TYPE = "any";

export const UNEXPECTED_KEY: Complaint = {
  code: "unexpected_key",
  expected: "UNEXPECTED_KEY",
  demand: "is not a key that the contract allows",
  shows: "surplus",
};

export const NOTHING_ALLOWED: Complaint = { code: "not", expected: "no value", demand: "must not be given" };

export function surplusItem(code: string): Complaint {
  return { code, expected: "no item", demand: "is not an item that the contract allows", shows: "surplus" };
}

export function wrongType(types: readonly string[]): Complaint {
  const demand = `must be ${types.map(withArticle).join(" or ")}`;
  return { code: "type", expected: types.join(" | "), demand, shows: "type" };
}

export function missing(types: readonly string[] | undefined, message?: string): Complaint {
  return {
    code: "required",
    expected: types?.join(" | ") || ANY_TYPE,
    demand: "is required",
    shows: "absence",
    message,
  };
}

export function notAmong(code: string, choices: readonly unknown[]): Complaint {
  const list = truncate(choices.slice(0, MAX_LIST_LENGTH).map(describeValue).join(", "), MAX_LIST_LENGTH);
  const expected = choices.length === 1 ? list : `one of ${list || "no values"}`;
  return { code, expected, demand: `must be ${expected}`, choices };
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
