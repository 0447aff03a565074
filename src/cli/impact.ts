import type { DefineCommand } from "./command.js";
import { conceptsFlag } from "./concepts-flag.js";
import { addPlaceFlags } from "./flags.js";
import type { ImpactFlags } from "./impact/run.js";
import { addSampleFlags, SAMPLE_ADDRESSES } from "./sample/flags.js";

export const impact: DefineCommand = (program, finish) => {
  const command = program
    .command("impact")
    .description("say what share of real traffic a contract would reject, and why; consumes nothing")
    .argument("<contract>", "the proposed contract's file, folder or URL, or NAME@RANGE")
    .argument("[file...]", "files of messages, in place of --from")
    .option("--route <name>", "read and judge as this route does (default: the one that uses the contract)")
    .option("--from <address>", `a file, or ${SAMPLE_ADDRESSES} (default: the route's source)`)
    .option("--against <contract>", "what to compare with (default: the versions in force)")
    .option("--max-rate <share>", "exit with 1 if more is rejected, as 0.01 or 1%")
    .option("--json", "print the result as JSON")
    .option("--show-pii", "show the examples without masking personal data")
    .option("--contracts <folder>", "where to find NAME (default: weir.yaml's, else ./contracts)")
    .addOption(conceptsFlag())
    .option("--extensions <module>", "your own coercions, validations and formats");
  addPlaceFlags(addSampleFlags(command)).action(
    async (contract: string, files: string[], flags: ImpactFlags) => {
      finish(await (await import("./impact/run.js")).measureImpact(contract, files, flags));
    },
  );
};
