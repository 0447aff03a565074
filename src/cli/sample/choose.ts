import type { RouteConfig } from "../../config/route-config.js";
import { parseTime } from "../../config/time.js";
import { WeirError } from "../../errors/weir-error.js";
import { byTypeOf, type Policy } from "../../route/policy.js";
import type { Source } from "../../transport/ports.js";
import type { QueueSourceOptions } from "../../transport/rabbitmq/options.js";
import type { Span } from "../../transport/transport.js";
import { timeout } from "../../value/duration.js";
import { fileOptionsOf } from "../file-options.js";
import type { Place, Places } from "../places.js";
import type { SampleFlags } from "./flags.js";

const DEFAULT_COUNT = 10_000;
export const TAP = "rabbitmq-exchange";

/** A place, and how much of it to read. */
export interface Sample {
  readonly place: Place<Source>;
  readonly span: Span;
  /** How long a tap listens. */
  readonly listensMs: number | undefined;
}

const refusal = (message: string): WeirError => new WeirError("invalid_config", message);

/** The samples of these addresses or files; with none, that of the route's source. */
export function samplesOf(
  places: Places,
  addresses: readonly string[],
  route: RouteConfig | undefined,
  flags: SampleFlags,
): Sample[] {
  const tapOptions = flags.routingKey && { routing_keys: flags.routingKey };
  const found =
    route && addresses.length === 0
      ? [sourceOf(places, route, flags)]
      : addresses.map((address) => places.source(address, address.startsWith(`${TAP}:`) ? tapOptions : {}));
  const ofRoute = route?.from.endpoint.scheme === "file" ? Object(route.from.endpoint.options) : {};
  const options = { ...ofRoute, ...givenFileOptions(flags), follow: false };
  return found
    .map((place) =>
      place.endpoint.scheme === "file" ? { ...place, endpoint: { ...place.endpoint, options } } : place,
    )
    .map((place) => sampleOf(place, flags));
}

/** Those that the flags set, under their names in weir.yaml. */
export function givenFileOptions(flags: SampleFlags): Record<string, unknown> {
  const given = Object.entries(fileOptionsOf(flags));
  return Object.fromEntries(given.filter(([key, value]) => value !== undefined && key !== "follow"));
}

/** A route's queue cannot be read, but what its binding brings can be copied. */
function sourceOf(places: Places, route: RouteConfig, { routingKey }: SampleFlags): Place<Source> {
  const place = places.sourceOf(route, "from") as Place<Source>;
  const { scheme, target, options } = place.endpoint;
  const [binding, second] = scheme === "rabbitmq" ? (options as QueueSourceOptions).bind : [];
  const tapped = scheme === TAP && routingKey ? { exchange: target, routing_keys: routingKey } : binding;
  if (tapped === undefined || second !== undefined) return place;
  return places.tapBeside(route, tapped.exchange, routingKey ?? tapped.routing_keys);
}

function sampleOf(place: Place<Source>, flags: SampleFlags): Sample {
  const { scheme, address } = place.endpoint;
  if (scheme === "rabbitmq") {
    const remedy = `Tap a copy of what is published to it, with ${TAP}:NAME and --routing-key.`;
    throw refusal(`${address} is a queue, and reading it would take messages from its consumers. ${remedy}`);
  }
  if (scheme === "listen") throw refusal(`${address} keeps no messages to look at. Give a file of them.`);
  const isTap = scheme === TAP;
  const misfits = [
    ["--last", flags.last !== undefined && scheme === "file", "is read whole"],
    ["--since", flags.since !== undefined && scheme === "file", "is read whole"],
    ["--since", flags.since !== undefined && isTap, "has only what is published from now on. Use --for"],
    ["--for", flags.for !== undefined && !isTap, `is not a tap on a ${TAP}`],
    ["--routing-key", flags.routingKey !== undefined && !isTap, `is not a tap on a ${TAP}`],
  ] as const;
  const [flag, , why] = misfits.find(([, isWrong]) => isWrong) ?? [];
  if (flag) throw refusal(`${flag} does not apply: ${address} ${why}.`);

  const given = flags.last?.replace(/[,_](?=\d{3})/g, "");
  if (given !== undefined && !/^0*[1-9]\d{0,14}$/.test(given))
    throw refusal("--last must be a whole number above 0.");
  const isBounded = scheme === "file" || flags.since !== undefined || flags.for !== undefined;
  const last = given === undefined ? (isBounded ? undefined : DEFAULT_COUNT) : Number(given);
  const since = flags.since === undefined ? undefined : parseTime(flags.since, "--since");
  const listens = timeout.safeParse(flags.for ?? "1m");
  if (!listens.success) throw refusal(`--for ${listens.error.issues[0]?.message}.`);
  return { place, span: { last, since }, listensMs: isTap ? listens.data : undefined };
}

/** The route's way of reading messages, or the plain one, for a loop that delivers nothing and holds nothing. */
export function observingPolicy(route: RouteConfig | undefined, { place }: Sample): Policy {
  const isFile = place.endpoint.scheme === "file";
  const fromFile = route?.from.endpoint.scheme === "file";
  const policy: Policy = {
    contract: { name: "sample", range: "*" },
    tombstones: "forward",
    versionField: undefined,
    defaultVersion: undefined,
    ...route?.policy,
    mode: "observe",
    onViolation: "dlq",
    unknownVersionWaitMs: 0,
    shadows: [],
    encoding: isFile ? "json" : (!fromFile && route?.policy.encoding) || "auto",
    keyContract: isFile ? undefined : route?.policy.keyContract,
  };
  const by = byTypeOf(policy)?.by.kind;
  if (isFile && by !== undefined && by !== "field")
    throw refusal(`a file has no ${by.replace("_", " ")} to choose a contract by.`);
  return policy;
}
