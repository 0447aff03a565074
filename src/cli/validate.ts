import type { DefineCommand } from "./command.js";
import type { ValidateFlags } from "./validation.js";

export const validate: DefineCommand = (program, finish) => {
  program
    .command("validate")
    .description("check JSON, JSON Lines or Avro container files against a contract")
    .argument("<contract>", "a contract's file, folder or URL, or NAME@RANGE")
    .argument("<file...>", "the files to check; - is standard input")
    .option("--json", "print {file, line, raw, errors} for each rejected record")
    .option("--to <file>", "write the valid records to this file, as JSON Lines")
    .option("--strict", "a key that the schema does not name is a violation")
    .option("--contracts <folder>", "where to find NAME (default: ./contracts)")
    .option("--extensions <module>", "your own coercions, validations and formats")
    .option("--max-bytes <count>", "the largest record that is judged")
    .option("--max-depth <count>", "the deepest nesting that is judged")
    .option("--max-errors <count>", "the most violations reported for one record")
    .action(async (contract: string, files: string[], flags: ValidateFlags) => {
      finish(await (await import("./validation.js")).validateFiles(contract, files, flags));
    });
};
