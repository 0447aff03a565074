import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Catalog } from "../catalog/catalog.js";
import { formatProblem } from "../errors/load-error.js";
import { WeirError } from "../errors/weir-error.js";
import { counted, type DefineCommand, say, tell } from "./command.js";

export const check: DefineCommand = (program, finish) => {
  program
    .command("check")
    .description("load contracts and configuration, and run the contracts' examples")
    .argument(
      "[path]",
      "a weir.yaml, or a file or folder of contracts (default: weir.yaml, else ./contracts)",
    )
    .option("--extensions <module>", "your own coercions, validations and formats")
    .action(async (path: string | undefined, flags: { extensions?: string }) => {
      const { catalog, routes } = await load(path, flags.extensions);
      const { checkExamples } = await import("../contract/examples.js");
      for (const warning of catalog.warnings)
        tell(formatProblem({ ...warning, message: `warning: ${warning.message}` }));

      let failed = 0;
      for (const contract of catalog.contracts) {
        const problems = checkExamples(contract);
        const { valid, invalid } = contract.definition.examples;
        const about = `${contract.status}, ${counted(valid.length + invalid.length, "example")}`;
        say(
          `${problems.length === 0 ? "ok    " : "failed"}  ${contract.name} ${contract.version} (${about})`,
        );
        for (const problem of problems) say(formatProblem(problem));
        failed += problems.length;
      }
      const checked = [
        counted(catalog.contracts.length, "contract"),
        ...(routes ? [counted(routes, "route")] : []),
      ];
      tell(`${checked.join(" and ")} checked${failed > 0 ? `: ${counted(failed, "example")} failed` : ""}`);
      finish(failed > 0 ? 1 : 0);
    });
};

async function load(
  given: string | undefined,
  module: string | undefined,
): Promise<{ catalog: Catalog; routes?: number }> {
  const file = await configFileAt(given ?? ".");
  if (file !== undefined) {
    const [{ configure }, { judgesFor }] = await Promise.all([
      import("./configure.js"),
      import("../config/judges.js"),
    ]);
    const { config, catalog } = await configure({ config: file });
    return { catalog, routes: judgesFor(config, catalog, Date.now()).size };
  }
  if (given === undefined && !existsSync("contracts")) {
    throw new WeirError(
      "not_found",
      "there is no weir.yaml and no contracts folder here. Name what to check: weir check PATH",
    );
  }
  const [{ loadCatalog }, { loadOptionsOf }] = await Promise.all([
    import("../catalog/load-catalog.js"),
    import("./load-options.js"),
  ]);
  return { catalog: await loadCatalog(given ?? "contracts", await loadOptionsOf({ extensions: module })) };
}

/** A configuration is told from a contract by its name or its `routes`. */
async function configFileAt(path: string): Promise<string | undefined> {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isDirectory()) return ["weir.yaml", "weir.yml"].map((name) => join(path, name)).find(existsSync);
  if (/(^|[/\\])weir\.ya?ml$/.test(path)) return path;
  if (!stats?.isFile()) return undefined;
  const { parseDocument } = await import("../document/document.js");
  return "routes" in Object(parseDocument(readFileSync(path), path, "invalid_contract").value)
    ? path
    : undefined;
}
