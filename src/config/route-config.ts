import { resolve } from "node:path";
import { z } from "zod";
import type { OnViolation } from "../pipeline/summary.js";
import type { Policy } from "../route/policy.js";
import type { Wiring } from "../route/wiring.js";
import type { Sink, Source } from "../transport/ports.js";
import { spelledOut } from "../transport/storage/names.js";
import type { Endpoint, Role } from "../transport/transport.js";
import type { Addresses, Resolved } from "./addresses.js";
import type { Checker, Path } from "./checker.js";
import type { ConfigFile } from "./config-file.js";
import type { RunOptions } from "./pipeline-options.js";
import { rejectionFaults } from "./rejection-faults.js";
import type { RouteOptions } from "./route-options.js";
import { policyFaults, policyOf } from "./route-policy.js";

const GIVE_UP_AFTER_MS = 300_000;

export const deadLetterOptions = z.object({
  format: z
    .enum(["envelope", "headers"])
    .default("envelope")
    .describe("`headers` leaves the message as it was, and adds the reasons as headers."),
});

export interface RouteConfig {
  readonly name: string;
  readonly paused: boolean;
  /** The source keeps what the route does not read. A tap's queue is bounded, and drops. */
  readonly canWait: boolean;
  /** It is a pipeline, or its source ends by itself. */
  readonly isRun: boolean;
  readonly onViolation: OnViolation;
  readonly giveUpAfterMs: number;
  readonly policy: Policy;
  readonly wiring: Wiring;
  readonly from: Resolved<Source>;
  /** `to` and `dlq`, where given. */
  readonly sinks: readonly (Resolved<Sink> & { readonly role: Role })[];
  /** Where it stands in its document. */
  readonly at: Path;
}

interface Surroundings {
  readonly file: ConfigFile;
  readonly folder: string;
  readonly addresses: Addresses;
  readonly checker: Checker;
  /** Set for a pipeline, though it has none. */
  readonly params?: Readonly<Record<string, string>>;
}

/** Undefined if an address has problems, which are then with the checker. */
export function readRoute(given: RunOptions, at: Path, around: Surroundings): RouteConfig | undefined {
  const { file, folder, addresses, checker, params } = around;
  // To the route, what a run collects is a dead letter like any other.
  const options: RouteOptions = { ...given, on_violation: given.on_violation === "halt" ? "halt" : "dlq" };
  const readOnly = options.mode === "observe" && options.to === undefined;
  const sink = (role: Role, address: RouteOptions["to"]) =>
    address === undefined
      ? undefined
      : addresses.resolve(address, [...at, role], { role, readOnly, folder }, (each) => each.sink);

  const { format: written, ...dlqAddress } = typeof options.dlq === "object" ? options.dlq : { address: "" };
  const format = checker.check(deadLetterOptions, { format: written }, [...at, "dlq"])?.format;
  const from = addresses.resolve(
    options.from,
    [...at, "from"],
    { role: "from", readOnly, folder },
    (each) => each.source,
  );
  const to = sink("to", options.to);
  const dlq = sink("dlq", typeof options.dlq === "object" ? dlqAddress : options.dlq);
  if (!from || !format || (options.to !== undefined && !to) || (options.dlq !== undefined && !dlq))
    return undefined;

  const carriesHeaders = !dlq?.side.valuesOnly;
  const extent = from.side.extent?.(from.endpoint);
  const route: RouteConfig = {
    name: options.name,
    paused: options.paused,
    canWait: from.endpoint.scheme !== "rabbitmq-exchange",
    isRun: params !== undefined || extent !== undefined,
    onViolation: given.on_violation,
    // What has been read from a pipe is kept nowhere else.
    giveUpAfterMs: given.give_up_after ?? (from.endpoint.address === "file:-" ? Infinity : GIVE_UP_AFTER_MS),
    policy: policyOf(options, from, (to ?? from).endpoint.scheme),
    wiring: {
      from,
      to,
      dlq: dlq && { ...dlq, format, carriesHeaders },
      replaces: extent === "whole" && to?.side.replaces?.(to.endpoint) === true,
      context: {
        route: options.name,
        // A group of its own, so that enforcing later skips nothing.
        group: `${file.namespace}.${options.name}${readOnly ? ".observe" : ""}`,
        readOnly,
        exactlyOnce: options.delivery === "exactly-once",
        start: options.start,
        extent,
        ...(params && { params }),
        folder,
        limits: file.limits,
      },
    },
    from,
    sinks: [
      ...(to ? [{ ...to, role: "to" as const }] : []),
      ...(dlq ? [{ ...dlq, role: "dlq" as const }] : []),
    ],
    at,
  };
  for (const [key, message] of [
    ...contradictions(options, route),
    ...rejectionFaults(route),
    ...policyFaults(options, route.policy, from, file, route.isRun),
  ]) {
    checker.report([...at, key], message);
  }
  return route;
}

/** Options that cannot be kept together, each with the key to blame. */
function* contradictions(
  options: RouteOptions,
  { wiring, sinks, isRun }: RouteConfig,
): Generator<[string, string]> {
  const { from, to, dlq } = wiring;
  const { scheme } = from.endpoint;
  if (options.mode === "enforce" && !to)
    yield ["to", "to is missing. Only a route with `mode: observe` can do without it."];
  if (scheme === "listen" && isRun)
    yield ["from", "a listen: source never ends, so it cannot be a pipeline's. Put it under routes."];
  if (to && dlq && isSamePlace(to.endpoint, dlq.endpoint, wiring.context.folder)) {
    yield ["dlq", "dlq is the same as to, which would mix dead letters with valid messages."];
  }
  if (dlq?.format === "headers" && !dlq.carriesHeaders)
    yield ["dlq", `a ${dlq.endpoint.scheme} address has no headers, so its format must be envelope.`];
  if (options.start !== "earliest" && scheme !== "kafka") yield ["start", "start is for a Kafka source."];
  if (scheme === "listen" && (options.on_violation === "halt" || options.on_unknown_version === "wait")) {
    const key = options.on_violation === "halt" ? "on_violation" : "on_unknown_version";
    yield [key, `a listen: source answers each request, and cannot hold one. Leave out ${key}.`];
  }
  if (options.delivery === "exactly-once") {
    const oneCluster = sinks.every(({ endpoint }) => endpoint.connection === from.endpoint.connection);
    if (scheme !== "kafka" || !to || !oneCluster) {
      yield ["delivery", "exactly-once needs from, to and dlq to be Kafka topics on one connection."];
    } else if (Reflect.get(from.endpoint.options as object, "isolation") !== "read_committed") {
      yield ["delivery", "exactly-once cannot read uncommitted messages. Leave out isolation."];
    }
  }
}

function isSamePlace(a: Endpoint, b: Endpoint, folder: string): boolean {
  const placeOf = ({ scheme, target }: Endpoint) =>
    scheme === "file" ? resolve(folder, spelledOut(target)) : scheme === "s3" ? spelledOut(target) : target;
  const routingKeyOf = ({ options }: Endpoint): unknown => Reflect.get(options as object, "routing_key");
  return (
    a.scheme === b.scheme &&
    placeOf(a) === placeOf(b) &&
    a.connection === b.connection &&
    routingKeyOf(a) === routingKeyOf(b)
  );
}
