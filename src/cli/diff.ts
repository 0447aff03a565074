import { Option } from "commander";
import { MODES, type Mode } from "../evolution/diff/change.js";
import { type DefineCommand, say, tellWarnings } from "./command.js";
import { conceptsFlag } from "./concepts-flag.js";

interface DiffFlags {
  readonly mode?: Mode;
  readonly exact?: boolean;
  readonly json?: boolean;
  readonly markdown?: boolean;
  readonly contracts?: string;
  readonly concepts?: string[];
  readonly extensions?: string;
}

export const diff: DefineCommand = (program, finish) => {
  program
    .command("diff")
    .description("tell whether a change is compatible, and show a message for each break")
    .argument("<old>", "a contract's file, folder or URL, or NAME@RANGE")
    .argument("<new>", "likewise")
    .addOption(
      new Option("--mode <mode>", "what must hold (default: the new version's compatibility)").choices(MODES),
    )
    .option("--exact", "judge by the sets of accepted messages: a new optional field can then break")
    .option("--json", "print the result as JSON")
    .addOption(new Option("--markdown", "print a change notice").conflicts("json"))
    .option("--contracts <folder>", "where to find NAME (default: ./contracts)")
    .addOption(conceptsFlag())
    .option("--extensions <module>", "your own coercions, validations and formats")
    .action(async (old: string, next: string, flags: DiffFlags) => {
      const options = await (await import("./load-options.js")).loadOptionsOf(flags);
      const { chosenVersion, loadContractArgument } = await import("./contract-argument.js");
      async function load(argument: string) {
        const contract = await chosenVersion(await loadContractArgument(argument, flags.contracts, options));
        tellWarnings(contract.warnings);
        return { contract, extensions: options.extensions };
      }
      const versions = { older: await load(old), newer: await load(next) };
      const { diffVersions } = await import("../evolution/diff/diff.js");
      const result = diffVersions(versions, { mode: flags.mode, exact: flags.exact ?? false });
      if (flags.json) say((await import("../evolution/diff/report/json.js")).asJson(result));
      else if (flags.markdown) say((await import("../evolution/diff/report/markdown.js")).asMarkdown(result));
      else say((await import("../evolution/diff/report/text.js")).asText(result));
      finish(result.compatible ? 0 : 1);
    });
};
