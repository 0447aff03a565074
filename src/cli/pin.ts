import type { DefineCommand } from "./command.js";
import type { PinFlags } from "./concepts/pin.js";
import { conceptsFlag } from "./concepts-flag.js";

export const pin: DefineCommand = (program, finish) => {
  program
    .command("pin")
    .description("keep released versions at their concepts' definitions, so that the concepts can change")
    .argument(
      "[path]",
      "a weir.yaml, or a file or folder of contracts (default: weir.yaml, else ./contracts)",
    )
    .option("--base <ref>", "a git commit or branch: pin what was released there, to the definitions there")
    .addOption(conceptsFlag())
    .option("--extensions <module>", "your own coercions, validations and formats")
    .action(async (path: string | undefined, flags: PinFlags) => {
      await (await import("./concepts/pin.js")).pinVersions(path, flags);
      finish(0);
    });
};
