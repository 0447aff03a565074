import { type DefineCommand, tell } from "./command.js";
import { addPlaceFlags } from "./flags.js";
import type { InferFlags } from "./infer/run.js";
import { addSampleFlags, addWrapperFlags, SAMPLE_ADDRESSES } from "./sample/flags.js";

export const infer: DefineCommand = (program) => {
  const command = program
    .command("infer")
    .description("draft a contract from samples; consumes nothing")
    .argument("[source...]", `files (- is standard input), or ${SAMPLE_ADDRESSES}`)
    .option("--name <name>", "the contract's name (default: from the source)")
    .option("--route <name>", "read as this route of weir.yaml does, and from its source unless one is given")
    .option("--where <field=value>", "only the events that have this value, as type=OrderPlaced");
  addPlaceFlags(addSampleFlags(addWrapperFlags(command))).action(
    async (sources: string[], flags: InferFlags) => {
      const [{ inferContract, noteOn }, { Places }] = await Promise.all([
        import("./infer/run.js"),
        import("./places.js"),
      ]);
      const places = await Places.of(flags, { ignoreFile: sources.every(Places.isFile) });
      const draft = await inferContract(places, sources, flags, "draft");
      process.stdout.write(draft.text);
      tell(noteOn(draft));
    },
  );
};
