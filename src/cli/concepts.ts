import { WeirError } from "../errors/weir-error.js";
import { type DefineCommand, say, tellWarnings } from "./command.js";
import { conceptsFlag } from "./concepts-flag.js";
import type { LoadFlags } from "./load-options.js";

interface ConceptsFlags extends LoadFlags {
  readonly json?: boolean;
  readonly contracts?: string;
}

export const concepts: DefineCommand = (program, finish) => {
  program
    .command("concepts")
    .description(
      "list the concepts, or show one with every contract and consumer that a change to it would touch",
    )
    .argument("[name]", "a concept, as commerce.email")
    .option("--json", "print the result as JSON; without a name, with the concepts' health")
    .option(
      "--contracts <path>",
      "a weir.yaml, a file or folder of contracts, a store or a Weir server (default: weir.yaml, else ./contracts)",
    )
    .addOption(conceptsFlag())
    .option("--extensions <module>", "your own coercions, validations and formats")
    .action(async (name: string | undefined, flags: ConceptsFlags) => {
      const { projectAt } = await import("./project.js");
      const { isFeedAddress } = await import("../catalog/feed.js");
      const { location, options, token, load } = await projectAt(flags.contracts, flags);
      // Routes follow only the contracts that they name, and a change touches the others too.
      const catalog = isFeedAddress(location)
        ? await (await import("./concepts/stored.js")).loadStored(location, options, token)
        : (await load()).catalog;
      tellWarnings(catalog.warnings);
      if (catalog.schemes.length === 0) {
        const advice = catalog.followed
          ? "Add one to the store: weir store push PATH"
          : "Put one in the contracts folder, name it with --concepts, or name a store with --contracts.";
        throw new WeirError("not_found", `no concept scheme was found. ${advice}`);
      }
      const survey = (await import("./concepts/survey.js")).surveyOf(catalog);
      const node = name === undefined ? undefined : survey.graph.find(name);
      if (node && "fault" in node) throw new WeirError("not_found", node.fault);
      const report = await import("./concepts/report.js");
      const { printable } = await import("../evolution/diff/report/text.js");
      if (flags.json)
        say(JSON.stringify(node ? report.conceptJson(survey, node) : report.overviewJson(survey), null, 2));
      else
        say(
          (node ? report.conceptLines(survey, node) : report.overviewLines(survey)).map(printable).join("\n"),
        );
      finish(0);
    });
};
