import { Option } from "commander";
import { EXPORT_KINDS, type ExportKind, exportContract } from "../evolution/exports/index.js";
import { type DefineCommand, tell, tellWarnings } from "./command.js";
import { conceptsFlag } from "./concepts-flag.js";
import type { LoadFlags } from "./load-options.js";

interface ExportFlags extends LoadFlags {
  readonly as: ExportKind;
  readonly contracts?: string;
}

export const exportCommand: DefineCommand = (program, finish) => {
  program
    .command("export")
    .description("write a contract as a schema, as types, as a page or as alert rules")
    .argument("<contract>", "a contract's file, folder or URL, or NAME@RANGE")
    .addOption(new Option("--as <kind>", "what to write").choices(EXPORT_KINDS).makeOptionMandatory())
    .option("--strict", "a key that the schema does not name is a violation")
    .option("--contracts <folder>", "where to find NAME (default: ./contracts)")
    .addOption(conceptsFlag())
    .option("--extensions <module>", "your own coercions, validations and formats")
    .action(async (argument: string, flags: ExportFlags) => {
      const options = await (await import("./load-options.js")).loadOptionsOf(flags);
      const { chosenVersion, loadContractArgument } = await import("./contract-argument.js");
      const contract = await chosenVersion(await loadContractArgument(argument, flags.contracts, options));
      tellWarnings(contract.warnings);
      const { text, losses } = await exportContract(contract, flags.as, options.extensions);
      process.stdout.write(text);
      for (const loss of losses) tell(`not expressed: ${loss}`);
      finish(0);
    });
};
