import type { DefineCommand } from "./command.js";
import { addConnectionFlags } from "./flags.js";
import type { InitFlags } from "./init/run.js";
import { addSampleFlags, addWrapperFlags } from "./sample/flags.js";

export const init: DefineCommand = (program) => {
  const command = program
    .command("init")
    .description("write a first weir.yaml and contract in this folder; overwrites nothing")
    .argument(
      "[source]",
      "a file, kafka:TOPIC, rabbitmq:QUEUE or rabbitmq-exchange:NAME (default: an example)",
    )
    .option("--name <name>", "the name of the route and its contract (default: from the source)")
    .option("--sample <source>", "infer the contract from this file or address, and not from the source")
    .option("--no-sample", "connect to nothing, and write an example contract");
  addConnectionFlags(addSampleFlags(addWrapperFlags(command))).action(
    async (source: string | undefined, flags: InitFlags) =>
      (await import("./init/run.js")).initProject(source, flags),
  );
};
