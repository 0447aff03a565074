import { jsonTypeOf } from "../../../value/json-value.js";

/** Why a column would change a value or cannot hold it, as the end of a sentence about the column. */
export class Misfit {
  readonly why: string;

  constructor(why: string) {
    this.why = why;
  }
}

export const wrongType = (value: unknown): Misfit => new Misfit(`cannot hold this ${jsonTypeOf(value)}`);
