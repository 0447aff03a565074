import { Option } from "commander";
import type { DefineCommand } from "./command.js";
import { conceptsFlag } from "./concepts-flag.js";
import { addFileFlags } from "./file-flags.js";
import { tuneHeapFor } from "./heap.js";
import type { ValidateFlags } from "./validate/run.js";

export const validate: DefineCommand = (program, finish) => {
  const command = program
    .command("validate")
    .description("check CSV, JSON, JSON Lines, Parquet or Avro container files against a contract")
    .argument("<contract>", "a contract's file, folder or URL, or NAME@RANGE")
    .argument("<file...>", "the files to check; - is standard input")
    .option("--json", "print {file, line, raw, errors} for each rejected record")
    .option(
      "--to <file>",
      "write the valid records here: CSV, TSV or Parquet by its name, or else JSON Lines",
    )
    .option("--dlq <file>", "write the rejected records here, as dead letters, likewise")
    .option("--escape-formulas", "in --to, put ' before a cell that a spreadsheet would run")
    .addOption(new Option("--header-only", "check only the columns of a CSV file").conflicts(["to", "dlq"]))
    .option("--strict", "a key or column that the schema does not name is a violation")
    .option("--contracts <folder>", "where to find NAME (default: ./contracts)")
    .addOption(conceptsFlag())
    .option("--extensions <module>", "your own coercions, validations and formats")
    .option("--max-bytes <count>", "the largest record that is judged")
    .option("--max-depth <count>", "the deepest nesting that is judged")
    .option("--max-errors <count>", "the most violations reported for one record");
  addFileFlags(command).action(async (contract: string, files: string[], flags: ValidateFlags) => {
    tuneHeapFor("scan");
    finish(await (await import("./validate/run.js")).validateFiles(contract, files, flags));
  });
};
