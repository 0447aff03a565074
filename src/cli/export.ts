import { Option } from "commander";
import type { CompiledContract } from "../contract/compiled-contract.js";
import { formatProblem } from "../errors/load-error.js";
import { WeirError } from "../errors/weir-error.js";
import { EXPORT_KINDS, type ExportKind, exportContract } from "../evolution/exports/index.js";
import { type DefineCommand, tell } from "./command.js";
import type { ContractArgument } from "./contract-argument.js";
import type { LoadFlags } from "./load-options.js";

interface ExportFlags extends LoadFlags {
  readonly as: ExportKind;
  readonly contracts?: string;
}

export const exportCommand: DefineCommand = (program, finish) => {
  program
    .command("export")
    .description("write a contract as a schema, as types or as a page")
    .argument("<contract>", "a contract's file, folder or URL, or NAME@RANGE")
    .addOption(new Option("--as <kind>", "what to write").choices(EXPORT_KINDS).makeOptionMandatory())
    .option("--strict", "a key that the schema does not name is a violation")
    .option("--contracts <folder>", "where to find NAME (default: ./contracts)")
    .option("--extensions <module>", "your own coercions, validations and formats")
    .action(async (argument: string, flags: ExportFlags) => {
      const options = await (await import("./load-options.js")).loadOptionsOf(flags);
      const { loadContractArgument } = await import("./contract-argument.js");
      const contract = await chosenVersion(await loadContractArgument(argument, flags.contracts, options));
      for (const warning of contract.warnings) {
        tell(formatProblem({ ...warning, message: `warning: ${warning.message}` }));
      }
      const { text, losses } = await exportContract(contract, flags.as, options.extensions);
      process.stdout.write(text);
      for (const loss of losses) tell(`not expressed: ${loss}`);
      finish(0);
    });
};

/** The one that was named, whatever its status; else the one that a route would judge a message by. */
async function chosenVersion({ catalog, range, isOneVersion }: ContractArgument): Promise<CompiledContract> {
  const exact = catalog.versionsOf(range.name).find(({ version }) => isOneVersion || version === range.range);
  if (exact) return exact;
  const { Versions } = await import("../route/versions.js");
  const now = Date.now();
  const chosen = new Versions(catalog, range, undefined, now).choose(undefined, now);
  if (typeof chosen !== "string") return chosen.contract;
  throw new WeirError(
    "not_found",
    `every version of ${range.name}@${range.range} is retired. Name one exactly.`,
  );
}
