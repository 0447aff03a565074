import { toEcma } from "../../../pattern/dialects.js";
import { quote } from "../../../value/text.js";
import type { Losses } from "../../losses.js";
import type { Schema } from "../../model/model.js";
import type { Types } from "../../model/types.js";
import type { Check } from "./checks.js";

/** What the writer of one type's schema may ask for. */
export interface Writer {
  readonly losses: Losses;
  /** `around` are the types that the value is known to have. */
  write(schema: Schema | undefined, around?: Types): string;
  call(check: Check, ...args: string[]): string;
}

export const refine = (test: string, message: string): string => `.refine(${test}, ${quote(message)})`;

export function regExp(written: string): string {
  const { source, flags } = toEcma(written);
  return `new RegExp(${quote(source)}, "${flags}u")`;
}
