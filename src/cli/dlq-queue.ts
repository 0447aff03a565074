// From the flags of `weir dlq` to a queue and a filter.

import { dirname, resolve } from "node:path";
import { loadExtensions } from "../catalog/load-extensions.js";
import { loadContracts } from "../config/judges.js";
import type { RouteConfig } from "../config/route-config.js";
import { parseTime } from "../config/time.js";
import { didYouMean } from "../errors/suggest.js";
import { WeirError } from "../errors/weir-error.js";
import type { Filter } from "../repair/filter.js";
import { type Contracts, type DeadLetterQueue, refusePipe } from "../repair/queue.js";
import { Versions } from "../route/versions.js";
import { managementUrl } from "../transport/rabbitmq/connection-options.js";
import type { Endpoint } from "../transport/transport.js";
import { DEAD_LETTER_REASONS } from "../value/outcome.js";
import { quote } from "../value/text.js";
import { tell, tellWarnings } from "./command.js";
import { loadContractArgument } from "./contract-argument.js";
import type { DlqFlags } from "./dlq.js";
import { Places } from "./places.js";

const mistake = (message: string) => new WeirError("invalid_config", message);

/** A look goes on without contracts that do not load, and then shows no payload. A replay cannot. */
export async function queueFor(
  flags: DlqFlags & { to?: string },
  replays: boolean,
): Promise<DeadLetterQueue> {
  const places = await Places.of(flags, { isLook: !replays });
  const route = places.route ?? (flags.from === undefined ? onlyRoute(places) : undefined);
  if (route && flags.contract !== undefined)
    throw mistake("--contract is for --from without --route. A route has its own contracts.");

  const from = flags.from === undefined ? undefined : places.source(flags.from);
  const endpoint = from ? fromHere(from.endpoint) : route?.wiring.dlq?.endpoint;
  if (endpoint === undefined) throw mistake(`the route ${route?.name} has no dlq.`);
  if (route && !from) refusePipe(endpoint, route.wiring.context);
  const given = flags.to === undefined ? undefined : places.sink(flags.to);
  const to = given ? { side: given.side, endpoint: fromHere(given.endpoint) } : route?.wiring.to;

  const withinKafka = endpoint.scheme === "kafka" && (to ?? { endpoint }).endpoint.scheme === "kafka";
  const loading = route ? contractsOfRoute(places, route) : contractsOfFlags(places, flags, withinKafka);
  const contracts = await loading.catch((error: unknown) => {
    if (replays || !route || !(error instanceof WeirError)) throw error;
    tell(`warning: payloads are withheld, as the contracts do not load:\n${error.message}`);
    return undefined;
  });
  const context = route?.wiring.context ?? from?.context;
  return {
    endpoint: withRabbitmqFlags(endpoint, flags),
    context: { ...(context as DeadLetterQueue["context"]), folder: dirname(places.file ?? ".") },
    route: flags.writtenBy ?? route?.name,
    contracts,
    source: route?.from.endpoint,
    runParams: route?.wiring.runParams,
    to,
    replaces: route?.wiring.replaces && to?.endpoint.address === route.wiring.to?.endpoint.address,
  };
}

function onlyRoute({ routes, file }: Places): RouteConfig {
  const able = routes.filter(({ wiring }) => wiring.dlq);
  if (able.length === 1) return able[0] as RouteConfig;
  const names = able.length > 0 ? ` ${file} has: ${able.map(({ name }) => name).join(", ")}.` : "";
  throw mistake(`give --route NAME, or --from ADDRESS.${names}`);
}

/** A path on the command line starts here, and not at the configuration's folder. */
const fromHere = (endpoint: Endpoint): Endpoint =>
  endpoint.scheme === "file" && endpoint.target !== "-"
    ? { ...endpoint, target: resolve(endpoint.target) }
    : endpoint;

function withRabbitmqFlags(endpoint: Endpoint, flags: DlqFlags): Endpoint {
  if (endpoint.scheme !== "rabbitmq") return endpoint;
  const url = managementUrl.optional().safeParse(flags.managementUrl);
  if (!url.success) throw mistake(`--management-url ${url.error.issues[0]?.message}.`);
  return {
    ...endpoint,
    options: { ...Object(endpoint.options), ...(!flags.deliveryLimit && { delivery_limit: "none" }) },
    connection: { ...Object(endpoint.connection), ...(url.data && { management_url: url.data }) },
  };
}

async function contractsOfRoute({ config }: Places, route: RouteConfig): Promise<Contracts> {
  const catalog = await loadContracts({ ...config, routes: [route] });
  return { policy: route.policy, catalog, registry: config.registry?.schemas };
}

async function contractsOfFlags(
  { config }: Places,
  flags: DlqFlags,
  withinKafka: boolean,
): Promise<Contracts | undefined> {
  if (flags.contract === undefined) return undefined;
  const extensions = config.extensions === undefined ? undefined : await loadExtensions(config.extensions);
  const options = { limits: config.limits, concepts: config.concepts, ...(extensions && { extensions }) };
  const { catalog, range } = await loadContractArgument(
    flags.contract,
    flags.contracts ?? config.contracts,
    options,
  );
  tellWarnings(catalog.versionsOf(range.name).flatMap(({ warnings }) => warnings));
  // It throws for a name or a range that the catalog lacks.
  new Versions(catalog, range, undefined, Date.now());
  return {
    catalog,
    registry: config.registry?.schemas,
    policy: {
      contract: range,
      mode: "enforce",
      onViolation: "dlq",
      tombstones: withinKafka ? "keyed" : "reject",
      versionField: undefined,
      defaultVersion: undefined,
      unknownVersionWaitMs: 0,
      encoding: "auto",
    },
  };
}

export function filterOf(flags: DlqFlags): Filter {
  const { since, until, path, code, rule, reason, key, traceId, rejectedBy, header, id } = flags;
  if (reason !== undefined && !DEAD_LETTER_REASONS.some((each) => each === reason)) {
    const hint = didYouMean(reason, DEAD_LETTER_REASONS) || ` There are: ${DEAD_LETTER_REASONS.join(", ")}.`;
    throw mistake(`there is no reason ${quote(reason)}.${hint}`);
  }
  const headers = header?.map((text) => {
    const [, name, value = ""] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
    if (name === undefined) throw mistake("--header must be NAME=VALUE.");
    return [name, value] as const;
  });
  return {
    since: since === undefined ? undefined : parseTime(since, "--since"),
    until: until === undefined ? undefined : parseTime(until, "--until"),
    path,
    code,
    rule,
    reason,
    key,
    traceId,
    contract: rejectedBy,
    headers,
    ids: id,
  };
}
