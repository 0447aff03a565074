import { didYouMean } from "../../../errors/suggest.js";
import { WeirError } from "../../../errors/weir-error.js";
import { quote } from "../../../value/text.js";
import { columnFinder } from "../column-finder.js";
import type { Selection } from "../database.js";
import { identifier } from "../table-name.js";

/** Which of a selection's columns does what. */
export class Layout {
  /** The place of the range's field. */
  readonly markAt: number | undefined;
  /** The place of the column that is the whole message. */
  readonly messageAt: number | undefined;
  /** The end of a statement that asks for the selection's `last`; empty if it has none. */
  readonly lastSql: string;
  readonly #openings: readonly string[];

  constructor(names: readonly string[], { range, column, last }: Selection, address: string) {
    const mistake = (what: string) => new WeirError("invalid_config", `${address} ${what}`);
    const twice = names.find((name, at) => names.indexOf(name) !== at);
    if (twice !== undefined)
      throw mistake(
        `gives two columns named ${quote(twice)}, and a message can keep one. Rename the other with AS.`,
      );
    const find = columnFinder(names);
    const placeOf = (name: string): number => {
      const at = find(name);
      if (at === undefined) throw mistake(`has no column ${quote(name)}.${didYouMean(name, names)}`);
      return at;
    };
    this.markAt = range && placeOf(range.field);
    this.messageAt = column === undefined ? undefined : placeOf(column);
    const order = last?.by
      .map((name) => `q.${identifier(names[placeOf(name)] as string)} DESC NULLS LAST`)
      .join();
    this.lastSql = last ? `${order ? ` ORDER BY ${order}` : ""} LIMIT ${Math.trunc(last.count)}` : "";
    this.#openings = names.map((name, at) => `${at === 0 ? "" : ","}${JSON.stringify(name)}:`);
  }

  /** Joined as text, so that no number is rounded and no name, such as `__proto__`, is special. */
  objectOf<Value>(values: readonly (Value | null)[], writers: readonly ((value: Value) => string)[]): string {
    let json = "{";
    for (let at = 0; at < this.#openings.length; at++) {
      const value = values[at] as Value | null;
      json +=
        this.#openings[at] + (value === null ? "null" : (writers[at] as (value: Value) => string)(value));
    }
    return `${json}}`;
  }
}

/** JSON has these only between its tokens, and a message is one line. */
export const onOneLine = (json: string): string => json.replace(/[\r\n]/g, " ");
