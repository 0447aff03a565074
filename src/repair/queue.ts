import { statSync } from "node:fs";
import { resolve } from "node:path";
import type { Catalog } from "../catalog/catalog.js";
import { WeirError } from "../errors/weir-error.js";
import type { WriterSchemas } from "../registry/writer-schemas.js";
import type { Policy } from "../route/policy.js";
import type { Wiring } from "../route/wiring.js";
import type { Endpoint } from "../transport/transport.js";

/** What judges a queue's messages, and says which of their fields are personal. */
export interface Contracts {
  readonly policy: Policy;
  readonly catalog: Catalog;
  readonly registry?: WriterSchemas | undefined;
}

/** A place that holds dead letters, with what is known of the route that wrote them. */
export interface DeadLetterQueue {
  /** With the options of a sink, as a route's `dlq` has them. */
  readonly endpoint: Endpoint;
  readonly context: Wiring["context"];
  /** Only this route's dead letters are taken. Without it, those of any route are. */
  readonly route?: string | undefined;
  /** Without them no payload is shown, and nothing can be replayed. */
  readonly contracts?: Contracts | undefined;
  /** Where the messages came from. A replay keeps their partition if the route would. */
  readonly source?: Endpoint | undefined;
  /** Those that a replay would shape them by. */
  readonly runParams?: Wiring["runParams"];
  /** Where a replay sends them. */
  readonly to?: Wiring["to"];
  /** Each run of the route replaces that. */
  readonly replaces?: boolean | undefined;
}

export function queueOf(
  { from, to, dlq, context, runParams, replaces }: Wiring,
  contracts: Contracts,
): DeadLetterQueue {
  if (dlq === undefined) throw new WeirError("not_found", `the route ${context.route} has no dlq.`);
  refusePipe(dlq.endpoint, context);
  return {
    endpoint: dlq.endpoint,
    context,
    route: context.route,
    contracts,
    source: from.endpoint,
    runParams,
    to,
    replaces,
  };
}

/** Reading a route's `dlq` back would take what is in a pipe from its reader, and for `-` the process's own input. */
export function refusePipe({ scheme, target }: Endpoint, { route, folder }: Wiring["context"]): void {
  if (scheme !== "file" || (target !== "-" && !isStream(resolve(folder, target)))) return;
  throw new WeirError(
    "invalid_config",
    `the route ${route} prints its dead letters. Give weir dlq the file that they went to, with --from.`,
  );
}

function isStream(path: string): boolean {
  try {
    const stats = statSync(path);
    return !stats.isFile() && !stats.isDirectory();
  } catch {
    // Its reader says what is wrong with it.
    return false;
  }
}
