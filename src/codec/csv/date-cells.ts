import { type CellContext, isSurveyed } from "./cell-context.js";
import type { Column } from "./columns.js";
import { dayOf, type Spelling, spellingOf } from "./dates.js";
import { ambiguous } from "./doubts.js";
import { Evidence } from "./evidence.js";
import { TimeZone } from "./time-zone.js";

const AS_IN_JSON = {
  date: /^\d{4}-\d\d-\d\d$/,
  "date-time": /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)$/,
};
const MIDNIGHT = /^00:00:00(?:\.0+)?$/;
const SERIAL_NUMBER = /^\d{5}(?:[.,]\d+)?$/;
const FIRST = { dmy: "day", mdy: "month" };

/** Reads one file's dates and times, in the order that the file shows. */
export class DateCells {
  readonly #context: CellContext;
  readonly #evidence = new Evidence<keyof typeof FIRST>();
  readonly #zone: TimeZone | undefined;

  constructor(context: CellContext) {
    this.#context = context;
    const { timezone } = context.options;
    this.#zone = timezone === undefined ? undefined : new TimeZone(timezone);
  }

  /** As RFC 3339 has it, as far as the text says; undefined if it is no date, or could be two. */
  read(column: Column, text: string, format: keyof typeof AS_IN_JSON): string | undefined {
    if (AS_IN_JSON[format].test(text)) return text;
    const spelling = spellingOf(text);
    if (SERIAL_NUMBER.test(text))
      this.#hint(column, "It looks like a spreadsheet's count of days: format the column as dates");
    const day = spelling && this.#dayOf(column, text, spelling);
    if (!spelling || day === undefined) return undefined;
    const { time, offset } = spelling;
    if (format === "date") {
      if (time === undefined || MIDNIGHT.test(time)) return day;
      return this.#hint(column, "It has a time of day");
    }
    if (offset !== undefined) return `${day}T${time}${offset}`;
    if (this.#zone === undefined) {
      this.#hint(column, `It has no offset: name its zone with ${this.#context.optionName("timezone")}`);
      return time === undefined ? day : `${day}T${time}`;
    }
    const [only, second] = this.#zone.offsetsAt(day, time ?? "00:00:00");
    if (only !== undefined && second === undefined) return `${day}T${time ?? "00:00:00"}${only}`;
    const fate = only === undefined ? "skipped" : "repeated";
    return this.#doubt(
      column,
      text,
      `is in the hour that is ${fate} when the clocks change. Write its offset`,
    );
  }

  observe(column: Column, text: string, line: number): void {
    const spelling =
      AS_IN_JSON.date.test(text) || AS_IN_JSON["date-time"].test(text) ? undefined : spellingOf(text);
    if (spelling && !spelling.isInOrder && !spelling.hasShortYear) this.#readingsOf(column, spelling, line);
  }

  #readingsOf({ index }: Column, spelling: Spelling, line: number) {
    const [dmy, mdy] = [dayOf(spelling, "dmy"), dayOf(spelling, "mdy")];
    if ((dmy === undefined) !== (mdy === undefined)) this.#evidence.add(index, dmy ? "dmy" : "mdy", line);
    return { dmy, mdy };
  }

  #dayOf(column: Column, text: string, spelling: Spelling): string | undefined {
    const context = this.#context;
    const { date_order: order, first_year: firstYear } = context.options;
    const option = context.optionName("date_order");
    const isOrdered = spelling.isInOrder || order !== undefined;
    if (spelling.hasShortYear && (firstYear === undefined || !isOrdered)) {
      const needs = [
        ...(isOrdered ? [] : [`${option} to dmy, mdy or ymd`]),
        ...(firstYear === undefined
          ? [`${context.optionName("first_year")} to the earliest year that it may be`]
          : []),
      ];
      return this.#doubt(column, text, `has a year of two digits. Set ${needs.join(", and ")}`);
    }
    if (isOrdered) return dayOf(spelling, order, firstYear);

    const readings = this.#readingsOf(column, spelling, context.line);
    if (readings.dmy === readings.mdy) return readings.dmy;
    if (!isSurveyed(context)) return undefined;
    const shown = this.#evidence.for(column.index);
    const [[answer, line] = []] = shown;
    if (shown.size === 1 && answer) {
      context.note(`dates have the ${FIRST[answer]} first, as line ${line} shows (${option})`);
      return readings[answer];
    }
    const why =
      shown.size === 0
        ? "no date shows whether the day or the month is first"
        : `line ${shown.get("dmy")} has the day first, and line ${shown.get("mdy")} the month`;
    return this.#doubt(column, text, `could be read two ways: ${why}. Set ${option} to dmy or mdy`);
  }

  #doubt(column: Column, text: string, said: string): undefined {
    this.#context.doubts.push(ambiguous(column, text, said));
  }

  #hint({ path }: Column, hint: string): undefined {
    this.#context.doubts.push({ path, hint });
  }
}
