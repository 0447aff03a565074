import { toInteger } from "../../enforcer/coercions/numbers.js";
import { isNumeric } from "../../value/exact-number.js";
import { type CellContext, isSurveyed } from "./cell-context.js";
import type { Column } from "./columns.js";
import { ambiguous, rounded } from "./doubts.js";
import { Evidence } from "./evidence.js";
import {
  AS_A_SPREADSHEET_ROUNDS,
  type DecimalMark,
  hidesDigits,
  JSON_NUMBER,
  LIKE_THOUSANDS,
  numberWith,
  WHOLE_NUMBER,
  whyNoNumber,
} from "./numbers.js";

/** Reads one file's numbers, with the decimal mark that the file shows. */
export class NumberCells {
  readonly #context: CellContext;
  readonly #evidence = new Evidence<DecimalMark>();

  constructor(context: CellContext) {
    this.#context = context;
  }

  /** As JSON; undefined if the text is not a number, or could be two. */
  read(column: Column, text: string, isInteger: boolean): string | undefined {
    if (WHOLE_NUMBER.test(text)) return text;
    const given = this.#context.options.decimal_mark;
    const json = given ? numberWith(given, text) : this.#byEvidence(column, text, isInteger);
    if (json === undefined) return this.#explain(column, text);
    if (!isInteger) {
      if (AS_A_SPREADSHEET_ROUNDS.test(text)) this.#context.doubts.push(rounded(column, text, "warning"));
      return json;
    }
    if (hidesDigits(json)) return void this.#context.doubts.push(rounded(column, text, "error"));
    const integer = toInteger(json);
    return isNumeric(integer) ? String(integer) : json;
  }

  /** The text's two readings. If it has only one, that is evidence. */
  observe({ index }: Column, text: string, line: number): Record<DecimalMark, string | undefined> {
    if (WHOLE_NUMBER.test(text)) return { point: text, comma: text };
    const isPlain = JSON_NUMBER.test(text) && !LIKE_THOUSANDS.test(text);
    const point = isPlain ? text : numberWith("point", text);
    const comma = isPlain ? undefined : numberWith("comma", text);
    if ((point === undefined) !== (comma === undefined))
      this.#evidence.add(index, point ? "point" : "comma", line);
    return { point, comma };
  }

  #explain({ path }: Column, text: string): undefined {
    const { options, optionName, doubts } = this.#context;
    const other = options.decimal_mark === "point" ? "comma" : "point";
    const hint =
      options.decimal_mark && numberWith(other, text)
        ? `It has a decimal ${other}, against ${optionName("decimal_mark")}`
        : whyNoNumber(text);
    if (hint) doubts.push({ path, hint });
  }

  #byEvidence(column: Column, text: string, isInteger: boolean): string | undefined {
    const context = this.#context;
    const readings = this.observe(column, text, context.line);
    if (readings.comma === undefined || readings.comma === readings.point) return readings.point;
    const isAsInJson = LIKE_THOUSANDS.test(text);
    const own = this.#evidence.in(column.index);
    // This spares a clean file the survey. A decimal comma further on is refused, so nothing passes in silence.
    if (isAsInJson && context.presumesPoint && own?.size === 1 && own.has("point")) return readings.point;
    if (!isSurveyed(context)) return undefined;

    const option = context.optionName("decimal_mark");
    const shown = this.#evidence.for(column.index);
    const [[mark, line] = []] = shown;
    if (shown.size === 1 && mark) {
      context.note(`decimal ${mark}, as line ${line} shows (${option})`);
      return readings[mark];
    }
    if (shown.size === 0 && isAsInJson && !isInteger && context.presumesPoint) {
      context.note(`decimal point, as no number shows otherwise (${option})`);
      return readings.point;
    }
    const why =
      shown.size === 0
        ? "its mark may start a fraction or separate thousands"
        : `line ${shown.get("point")} has a decimal point, and line ${shown.get("comma")} a decimal comma`;
    context.doubts.push(
      ambiguous(column, text, `could be read two ways: ${why}. Set ${option} to point or comma`),
    );
    return undefined;
  }
}
