import { Argument, type Command, InvalidArgumentError } from "commander";
import type { DefineCommand } from "./command.js";
import { conceptsFlag } from "./concepts-flag.js";
import { addFlag } from "./flags.js";
import type { ACTIONS } from "./store-actions.js";

export const store: DefineCommand = (program, finish) => {
  const group = program
    .command("store")
    .description("set up the contract store, publish to it and read from it");

  function define(name: keyof typeof ACTIONS, description: string): Command {
    const command = group.command(name).description(description);
    addFlag(
      command,
      "--store <address>",
      "the store or Weir server (default: weir.yaml's, else sqlite:weir.db)",
    );
    addFlag(
      command,
      "--config <file>",
      "the configuration with the store and its policy (default: weir.yaml)",
    );
    return command.action(async () => {
      const [{ ACTIONS }, { openSession }] = await Promise.all([
        import("./store-actions.js"),
        import("./store-session.js"),
      ]);
      const session = await openSession(command.opts(), name === "seed");
      try {
        finish(await ACTIONS[name](session, command.processedArgs as never, command.opts() as never));
      } finally {
        await session.close();
      }
    });
  }
  const reading = (command: Command): Command =>
    command.option("--extensions <module>", "your own coercions, validations and formats");
  const pushing = (command: Command): Command =>
    changing(command)
      .addOption(conceptsFlag())
      .option("--force", "replace concepts that a proposal has changed");
  const changing = (command: Command): Command =>
    addFlag(reading(command), "--actor <name>", "who the audit log names (default: your user name)");

  define("init", "set up an empty store");
  define("upgrade", "bring a store from an older release to this one's format");
  pushing(
    define("seed", "set the store up if need be, and load a folder of contracts, owners and domains"),
  ).argument("[folder]", "contracts, with owners.yaml and domains.yaml at its top", "contracts");
  pushing(define("push", "check contracts against the policy and their earlier versions, and publish them"))
    .argument("[path]", "a contract's file or URL, a concept scheme, or a folder", "contracts")
    .option("--dry-run", "run the checks, and publish nothing");
  changing(define("status", "activate, deprecate or retire a published version"))
    .argument("<version>", "NAME@VERSION")
    .addArgument(new Argument("<status>").choices(["active", "deprecated", "retired"]))
    .option("--sunset <date>", "when it counts as retired")
    .option("--no-sunset", "remove its sunset");
  reading(define("pull", "write published versions and approved concepts into a folder"))
    .addOption(conceptsFlag())
    .argument("[contracts...]", "NAME or NAME@RANGE (default: all)")
    .option("--to <folder>", "where to write them", "contracts")
    .option("--force", "replace files that differ from what is published");
  define("list", "list the published versions")
    .argument("[name]", "only this contract's")
    .option("--json", "print one JSON object for each version");
  define("log", "show who did what, newest first")
    .argument("[name]", "only what concerns this contract")
    .option("--limit <count>", "how many entries", wholeNumber, 50)
    .option("--json", "print one JSON object for each entry");
};

function wholeNumber(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It must be a whole number, 1 or more.");
}
