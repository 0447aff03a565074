import { type Command, Option } from "commander";
import type { DefineCommand } from "./command.js";
import { addFlag, addPlaceFlags, type PlaceFlags } from "./flags.js";
import { tuneHeapFor } from "./heap.js";

export interface DlqFlags extends PlaceFlags {
  readonly from?: string;
  readonly contract?: string;
  readonly contracts?: string;
  readonly writtenBy?: string;
  readonly managementUrl?: string;
  /** False with `--no-delivery-limit`. */
  readonly deliveryLimit: boolean;
  readonly since?: string;
  readonly until?: string;
  readonly path?: string;
  readonly code?: string;
  readonly rule?: string;
  readonly reason?: string;
  readonly key?: string;
  readonly traceId?: string;
  readonly rejectedBy?: string;
  readonly header?: readonly string[];
  readonly id?: readonly string[];
  readonly includeReplayed?: boolean;
  readonly showPii?: boolean;
  readonly json?: boolean;
}

export interface SummaryFlags extends DlqFlags {
  readonly by?: readonly string[];
  readonly limit?: string;
}

export interface ListFlags extends DlqFlags {
  readonly limit?: string;
  readonly all?: boolean;
}

export interface ReplayFlags extends DlqFlags {
  readonly to?: string;
  readonly contractVersion?: readonly string[];
  readonly patch?: string;
  readonly rate?: string;
  readonly dryRun?: boolean;
  readonly force?: boolean;
}

const repeated = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];
function actions() {
  tuneHeapFor("scan");
  return import("./dlq-actions.js");
}

export const dlq: DefineCommand = (program, finish) => {
  const parent = program.command("dlq").description("group, show and replay dead letters");

  addSharedFlags(parent.command("summary").description("group dead letters by cause; consumes nothing"))
    .option(
      "--by <what>",
      "cause (default), contract, version, path, code, rule, reason, route or header:NAME; repeatable",
      repeated,
    )
    .option("--limit <count>", "the most groups to show (default: 20, or all with --json)")
    .action(async (flags: SummaryFlags) => finish(await (await actions()).runSummary(flags)));

  addSharedFlags(parent.command("list").description("show dead letters, newest first; consumes nothing"))
    .option("--limit <count>", "the most to show (default: 20)")
    .addOption(new Option("--all", "show all, in the queue's order").conflicts("limit"))
    .action(async (flags: ListFlags) => finish(await (await actions()).runList(flags)));

  addSharedFlags(
    parent.command("replay").description("check dead letters again, and deliver those that pass"),
  )
    .option("--to <address>", "where they go (default: the route's sink)")
    .option(
      "--contract-version <version>",
      "judge by this VERSION or NAME@VERSION (default: the highest active); repeatable",
      repeated,
    )
    .option("--patch <module>", "a module whose default export repairs a message before it is checked")
    .option("--rate <count>", "the most messages a second")
    .option("--dry-run", "say what would happen, and change nothing")
    .option("--force", "replay into a compacted topic, an upserted table or a file that runs replace")
    .action(async (flags: ReplayFlags) => finish(await (await actions()).runReplay(flags)));
};

function addSharedFlags(command: Command): Command {
  command
    .optionsGroup("The queue:")
    .option("--route <name>", "the route whose dlq to read (default: the only one)")
    .option("--from <address>", "a topic, queue, file, S3 prefix or table of dead letters")
    .option("--contract <contract>", "without a route: a contract's file or folder, or NAME@RANGE")
    .option("--contracts <folder>", "where to find NAME (default: the configuration's)")
    .option("--written-by <route>", "take this route's dead letters, as after a rename")
    .option(
      "--no-delivery-limit",
      "RabbitMQ: the queue has no delivery limit, so a look cannot lose a message",
    );
  addFlag(command, "--management-url <url>", "RabbitMQ: the management API, which tells whether it has one");
  addPlaceFlags(command);
  return command
    .optionsGroup("Filters:")
    .option("--since <time>", "rejected at this time or later, as 2h or 2026-01-05T10:00:00Z")
    .option("--until <time>", "rejected before this time")
    .option("--path <path>", "with an error at this place or inside it, as items[].sku")
    .option("--code <code>", "with an error of this code")
    .option("--rule <name>", "that failed this rule")
    .option("--reason <reason>", "rejected for this reason, as malformed")
    .option("--rejected-by <contract>", "rejected by this NAME or NAME@VERSION")
    .option("--key <key>", "with this key")
    .option("--header <name=value>", "with this header; repeatable", repeated)
    .option("--trace-id <id>", "with this trace id")
    .option("--id <id>", "with this id; repeatable", repeated)
    .option("--include-replayed", "take those that were replayed too")
    .optionsGroup("Options:")
    .option("--json", "print JSON")
    .option("--show-pii", "show personal data");
}
