import { listOf } from "../document/issue-text.js";
import { formatProblem } from "../errors/load-error.js";
import { counted, type DefineCommand, say, tell, tellWarnings } from "./command.js";
import { conceptsFlag } from "./concepts-flag.js";
import type { LoadFlags } from "./load-options.js";

interface CheckFlags extends LoadFlags {
  readonly base?: string;
}

export const check: DefineCommand = (program, finish) => {
  program
    .command("check")
    .description(
      "load contracts and configuration, run the examples, compare neighbouring versions, and check concepts",
    )
    .argument(
      "[path]",
      "a weir.yaml, or a file or folder of contracts (default: weir.yaml, else ./contracts)",
    )
    .option("--base <ref>", "a git commit or branch: fail if a version that was released there is edited")
    .addOption(conceptsFlag())
    .option("--extensions <module>", "your own coercions, validations and formats")
    .action(async (path: string | undefined, flags: CheckFlags) => {
      const project = await (await import("./project.js")).projectAt(path, flags);
      const { location, options, load } = project;
      const { catalog, routes, pipelines } = await load();
      const { checkExamples } = await import("../contract/examples.js");
      const { History } = await import("../evolution/diff/history.js");
      const { printable } = await import("../evolution/diff/report/text.js");
      const { base: ref } = flags;
      const { catalogAt } = await import("./git-base.js");
      const then = ref === undefined ? undefined : await catalogAt(ref, project, catalog);
      const base = then && ref !== undefined ? { ref, contracts: then.contracts } : undefined;
      const history = new History(catalog.contracts, base, options.extensions, Date.now());
      tellWarnings(catalog.warnings);
      if (ref !== undefined && !base)
        tell(`${location} holds no contracts at ${ref}, so every version is new`);

      const failed = { example: 0, version: 0, "semantic check": 0 };
      for (const contract of catalog.contracts) {
        const [problems, broken] = [checkExamples(contract), history.faultsOf(contract)];
        const { valid, invalid } = contract.definition.examples;
        const about = `${contract.status}, ${counted(valid.length + invalid.length, "example")}`;
        const verdict = problems.length + broken.length === 0 ? "ok    " : "failed";
        say(`${verdict}  ${contract.name} ${contract.version} (${about})`);
        for (const problem of problems) say(formatProblem(problem));
        for (const { problem, details } of broken)
          say([formatProblem(problem), ...details].map(printable).join("\n"));
        failed.example += problems.length;
        failed.version += Number(broken.length > 0);
      }
      for (const { name, version } of history.deleted()) {
        say(
          printable(
            `failed  ${name} ${version} was in use at ${ref}, and is gone. Set its status to retired first.`,
          ),
        );
        failed.version++;
      }
      let concepts = 0;
      if (catalog.schemes.length > 0 || catalog.contracts.some(({ definition }) => definition.concepts)) {
        const { graph, health } = (await import("./concepts/survey.js")).surveyOf(catalog);
        failed["semantic check"] = (await import("./concepts/health-report.js")).sayHealth(health);
        concepts = graph.concepts.size;
      }
      const checked = [
        counted(catalog.contracts.length, "contract"),
        ...(concepts ? [counted(concepts, "concept")] : []),
        ...(routes ? [counted(routes, "route")] : []),
        ...(pipelines ? [counted(pipelines, "pipeline")] : []),
      ];
      const failures = Object.entries(failed).flatMap(([noun, count]) =>
        count > 0 ? [counted(count, noun)] : [],
      );
      tell(
        `${listOf(checked, "and")} checked${failures.length > 0 ? `: ${listOf(failures, "and")} failed` : ""}`,
      );
      finish(failures.length > 0 ? 1 : 0);
    });
};
