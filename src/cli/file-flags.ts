import type { Command } from "commander";

export interface FileFlags {
  readonly format?: string;
  readonly encoding?: string;
  readonly delimiter?: string;
  readonly headerLine?: string;
  readonly trim?: boolean;
  readonly decimalMark?: string;
  readonly dateOrder?: string;
  readonly firstYear?: string;
  readonly timezone?: string;
  readonly nullValues?: string[];
  readonly ignoreNulls?: boolean;
}

/** The options of a file source, for a command that reads files. */
export function addFileFlags(command: Command): Command {
  const addTo = (list: string, before: string[] = []): string[] => [...before, ...list.split(",")];
  return command
    .optionsGroup("How to read a file, in place of what is detected:")
    .option("--format <format>", "csv or json")
    .option("--encoding <name>", "such as utf-8, utf-16le, windows-1252 or shift_jis")
    .option("--delimiter <sign>", "comma, semicolon, tab, bar, or another sign")
    .option("--header-line <number>", "the line of the header")
    .option("--trim", "drop the spaces around unquoted text")
    .option("--no-trim", "keep them")
    .option("--decimal-mark <mark>", "point or comma")
    .option("--date-order <order>", "dmy, mdy or ymd")
    .option("--first-year <year>", "a year of two digits is one of the hundred that start here")
    .option("--timezone <zone>", "of times with no offset: UTC, +01:00, Europe/Berlin")
    .option("--null-values <list>", "texts that count as an empty cell, as NULL,N/A", addTo)
    .option("--ignore-nulls", "an empty cell in a required column is no violation")
    .optionsGroup("Options:");
}
