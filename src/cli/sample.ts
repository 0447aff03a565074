// A sample of real traffic is a route that observes, from a source that leaves no trace.

import type { RouteConfig } from "../config/route-config.js";
import { parseTime } from "../config/time.js";
import { WeirError } from "../errors/weir-error.js";
import type { Expectations } from "../route/expectations.js";
import type { Judge } from "../route/judge.js";
import type { Policy } from "../route/policy.js";
import { Route } from "../route/route.js";
import { NO_EVENTS, type Role, type RouteEvents } from "../telemetry/events.js";
import type { FileSourceOptions } from "../transport/file/index.js";
import { FileSource } from "../transport/file/source.js";
import type { Origin, Source } from "../transport/ports.js";
import type { QueueSourceOptions } from "../transport/rabbitmq/options.js";
import type { Endpoint, Span, TransportEvents } from "../transport/transport.js";
import { timeout } from "../value/duration.js";
import { counted, tell } from "./command.js";
import { lookAt, type Place, type Places, terminalEvents } from "./places.js";
import { Progress } from "./progress.js";
import type { SampleFlags } from "./sample-flags.js";
import { fileOptionsOf, flagName } from "./validation-options.js";

const DEFAULT_COUNT = 10_000;
/** How long a tap's broker, or the registry, may be down. A look at Kafka gives up by itself. */
const PATIENCE_MS = 10_000;
const TAP = "rabbitmq-exchange";

/** A place, and how much of it to read. */
export interface Sample {
  readonly place: Place<Source>;
  readonly span: Span;
  /** How long a tap listens. */
  readonly listensMs: number | undefined;
}

export interface Sampling {
  readonly judge: Judge;
  readonly expectations: Expectations;
  readonly settled: RouteEvents["settled"];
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
  if (isFile && "by" in policy.contract && policy.contract.by.kind !== "field")
    throw refusal(`a file has no ${policy.contract.by.kind.replace("_", " ")} to choose a contract by.`);
  return policy;
}

/** Reads a sample through the judge. False if Ctrl-C cut it short. */
export async function takeSample(
  sample: Sample,
  { judge, expectations, settled }: Sampling,
): Promise<boolean> {
  const { address, scheme } = sample.place.endpoint;
  const progress = new Progress();
  const terminal = terminalEvents();
  const left = new Map<Origin, number>();
  const outages = new Map<Role, NodeJS.Timeout>();
  let read = 0;
  let failure: WeirError | undefined;
  let isWhole = true;

  const info = (message: string): void => {
    progress.clear();
    tell(message);
  };
  const events: RouteEvents = {
    ...NO_EVENTS,
    lag: (origin, count) => void left.set(origin, count ?? 0),
    settled(batch, outcomes, startedAt) {
      settled(batch, outcomes, startedAt);
      read += outcomes.length;
      const total = scheme === TAP ? sample.span.last : [...left.values()].reduce((a, b) => a + b, read);
      progress.update(scheme === "file" || !total ? undefined : read / total, counted(read, "message"));
    },
    warning: (message) => info(`warning: ${message}`),
    failure(role, error) {
      progress.clear();
      terminal.outage(error);
      if (outages.has(role) || (role === "from" && scheme === "kafka")) return;
      const giveUp = (): void => {
        failure = new WeirError(error.code, `${error.message}. Gave up after ${PATIENCE_MS / 1000}s.`);
        route.stop();
        route.abandon();
      };
      outages.set(role, setTimeout(giveUp, PATIENCE_MS));
    },
    recovered(role) {
      clearTimeout(outages.get(role));
      outages.delete(role);
    },
  };
  const route = new Route({
    name: "sample",
    connect: async (eventsFor) => {
      // What a file source says is what it has detected, which a person should check.
      const source = await sourceFor(sample, expectations, {
        ...eventsFor("from"),
        ...(scheme === "file" && { info }),
      });
      return { source, to: undefined, dlq: undefined };
    },
    judge,
    events,
    paused: false,
    untilIdle: true,
    watchesQuality: false,
  });
  const interrupt = (): void => {
    isWhole = false;
    route.stop();
  };
  process.once("SIGINT", interrupt);
  try {
    await route.run();
  } finally {
    process.off("SIGINT", interrupt);
    for (const timer of outages.values()) clearTimeout(timer);
    progress.clear();
  }
  if (failure) throw failure;
  if (!isWhole) tell(`interrupted after ${counted(read, "message")} of ${address}`);
  return isWhole;
}

async function sourceFor(
  { place, span, listensMs }: Sample,
  expectations: Expectations,
  events: TransportEvents,
): Promise<Source> {
  const { side, endpoint } = place;
  const context = { ...place.context, ...expectations, events };
  if (listensMs !== undefined) {
    const tap = await side.create(endpoint, { ...context, untilIdle: false });
    return bounded(tap, endpoint.address, span.last ?? Infinity, listensMs);
  }
  if (endpoint.scheme !== "file") return lookAt({ ...place, context }, span, events);
  const contract = expectations.contracts?.[0]?.definition.wire;
  return new FileSource(endpoint as Endpoint<FileSourceOptions>, {
    ...context,
    contract,
    optionName: flagName,
  });
}

/** A tap has no end, so it is given one: after `most` messages, or `listensMs` from when it is bound. */
function bounded(tap: Source, address: string, most: number, listensMs: number): Source {
  const ended = new AbortController();
  let left = most;
  let timer: NodeJS.Timeout | undefined;
  return {
    async open() {
      await tap.open();
      timer = setTimeout(() => ended.abort(), listensMs);
      const until = most === Infinity ? "" : `, or until ${counted(most, "message")}`;
      tell(`listening to ${address} for ${listensMs / 1000}s${until}. Ctrl-C ends it sooner`);
    },
    async next(signal) {
      // Its batches are of one origin, so the last is committed before the next comes.
      const batch = await tap.next(AbortSignal.any([signal, ended.signal]));
      if (batch === undefined) return undefined;
      const messages = batch.messages.slice(0, left);
      const begin = () => {
        const work = batch.begin();
        const commit: typeof work.commit = (outcomes) => {
          left -= outcomes.length;
          if (left <= 0) ended.abort();
          return work.commit(outcomes);
        };
        return { commit, abort: () => work.abort() };
      };
      return { ...batch, messages, begin };
    },
    close() {
      clearTimeout(timer);
      return tap.close();
    },
  };
}
