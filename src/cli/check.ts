import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Catalog } from "../catalog/catalog.js";
import type { LoadOptions } from "../catalog/load-catalog.js";
import { formatProblem } from "../errors/load-error.js";
import { WeirError } from "../errors/weir-error.js";
import { counted, type DefineCommand, say, tell, tellWarnings } from "./command.js";
import { configFileIn } from "./config-file-in.js";

interface CheckFlags {
  readonly base?: string;
  readonly extensions?: string;
}

interface Loaded {
  readonly location: string;
  readonly options: LoadOptions;
  readonly catalog: Catalog;
  readonly routes?: number;
}

export const check: DefineCommand = (program, finish) => {
  program
    .command("check")
    .description("load contracts and configuration, run the examples, and compare neighbouring versions")
    .argument(
      "[path]",
      "a weir.yaml, or a file or folder of contracts (default: weir.yaml, else ./contracts)",
    )
    .option("--base <ref>", "a git commit or branch: fail if a version that was released there is edited")
    .option("--extensions <module>", "your own coercions, validations and formats")
    .action(async (path: string | undefined, flags: CheckFlags) => {
      const { location, options, catalog, routes } = await load(path, flags.extensions);
      const { checkExamples } = await import("../contract/examples.js");
      const { History } = await import("../evolution/diff/history.js");
      const { printable } = await import("../evolution/diff/report/text.js");
      const { base: ref } = flags;
      const { catalogAt } = await import("./git-base.js");
      const then = ref === undefined ? undefined : await catalogAt(ref, location, catalog, options);
      const base = then && ref !== undefined ? { ref, contracts: then.contracts } : undefined;
      const history = new History(catalog.contracts, base, options.extensions, Date.now());
      tellWarnings(catalog.warnings);
      if (ref !== undefined && !base)
        tell(`${location} holds no contracts at ${ref}, so every version is new`);

      const failed = { example: 0, version: 0 };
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
      const checked = [
        counted(catalog.contracts.length, "contract"),
        ...(routes ? [counted(routes, "route")] : []),
      ];
      const failures = Object.entries(failed).flatMap(([noun, count]) =>
        count > 0 ? [counted(count, noun)] : [],
      );
      tell(
        `${checked.join(" and ")} checked${failures.length > 0 ? `: ${failures.join(" and ")} failed` : ""}`,
      );
      finish(failures.length > 0 ? 1 : 0);
    });
};

async function load(given: string | undefined, module: string | undefined): Promise<Loaded> {
  const { loadOptionsOf } = await import("./load-options.js");
  const { loadCatalog } = await import("../catalog/load-catalog.js");
  const file = await configFileAt(given ?? ".");
  const keys = file !== undefined && existsSync(file) ? await keysOf(file, "invalid_config") : {};
  // As for `weir serve` and `weir store`. What is in the store was checked when it was published.
  if (file !== undefined && "store" in keys && !("routes" in keys)) {
    const { loadSettings } = await import("../config/settings.js");
    const { extensions, limits } = await loadSettings(file, process.env);
    const options = { ...(await loadOptionsOf({ extensions })), limits };
    const location = join(dirname(file), "contracts");
    const { catalogOf } = await import("../catalog/catalog.js");
    return {
      location,
      options,
      catalog: existsSync(location) ? await loadCatalog(location, options) : catalogOf([]),
    };
  }
  if (file !== undefined) {
    const [{ configure }, { judgesFor }] = await Promise.all([
      import("./configure.js"),
      import("../config/judges.js"),
    ]);
    const { config, catalog } = await configure({ config: file });
    if (catalog.followed?.outage !== undefined) throw new WeirError("unavailable", catalog.followed.outage);
    if (catalog.followed?.heldBack !== undefined)
      throw new WeirError("invalid_contract", catalog.followed.heldBack);
    const options = { ...(await loadOptionsOf({ extensions: config.extensions })), limits: config.limits };
    return {
      location: config.contracts,
      options,
      catalog,
      routes: judgesFor(config, catalog, Date.now()).size,
    };
  }
  if (given === undefined && !existsSync("contracts")) {
    throw new WeirError(
      "not_found",
      "there is no weir.yaml and no contracts folder here. Name what to check: weir check PATH",
    );
  }
  const [location, options] = [given ?? "contracts", await loadOptionsOf({ extensions: module })];
  return { location, options, catalog: await loadCatalog(location, options) };
}

/** A configuration is told from a contract by its name or its `routes`. */
async function configFileAt(path: string): Promise<string | undefined> {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isDirectory()) return configFileIn(path);
  if (/(^|[/\\])weir\.ya?ml$/.test(path)) return path;
  return stats?.isFile() && "routes" in (await keysOf(path, "invalid_contract")) ? path : undefined;
}

async function keysOf(path: string, code: "invalid_contract" | "invalid_config"): Promise<object> {
  const { parseDocument } = await import("../document/document.js");
  return Object(parseDocument(readFileSync(path), path, code).value);
}
