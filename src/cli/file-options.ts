import { Checker } from "../config/checker.js";
import { documentOf } from "../document/document.js";
import { type FileSourceOptions, sourceOptions } from "../transport/file/index.js";
import type { FileFlags } from "./file-flags.js";

const MARKS: Readonly<Record<string, string>> = { ".": "point", ",": "comma" };

/** The flag of a file source's option. */
export const flagName = (key: string): string => `--${key.replaceAll("_", "-")}`;

export function fileOptionsOf(flags: FileFlags): FileSourceOptions {
  const given = {
    format: flags.format,
    encoding: flags.encoding,
    delimiter: flags.delimiter,
    header_line: flags.headerLine,
    trim: flags.trim,
    decimal_mark: MARKS[flags.decimalMark ?? ""] ?? flags.decimalMark,
    date_order: flags.dateOrder?.toLowerCase(),
    first_year: flags.firstYear,
    timezone: flags.timezone,
    null_values: flags.nullValues,
    ignore_nulls: flags.ignoreNulls,
  };
  const checker = new Checker({
    ...documentOf(given, "the command line"),
    problemAt: (_path, message) => ({ file: "weir:", message: message.replace(/^\w+/, flagName) }),
  });
  const options = checker.check(sourceOptions, given, []);
  checker.refuseIfAny();
  return options as FileSourceOptions;
}
