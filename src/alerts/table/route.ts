import type { Alert } from "../alert.js";
import { DEPLOYMENT, ROUTE } from "../labels.js";
import { aggregate, binary, call, chain, firstOf, on, series } from "../promql.js";

const SUBJECT = "Route {{ $labels.route }}";
const COUNT = '{{ $value | printf "%.0f" }}';

/** How long a route that is gone is remembered, in seconds. */
const REMEMBERED = 86_400;
const LEAST_LAG = 100;
const LAG_SECONDS = 300;
const RETENTION_SHARE = 0.75;

export const inState = (...state: string[]): string => binary(series("weir_route_state", { state }), "==", 1);
const replicasIn = (...states: string[]): string => aggregate("count", ROUTE, inState(...states));

export const ROUTE_ALERTS: readonly Alert[] = [
  {
    name: "WeirRouteHalted",
    about: ROUTE,
    pending: 60,
    summary: `${SUBJECT} has halted`,
    description: `Replicas that cannot go on without help: ${COUNT}.`,
    condition: () => replicasIn("halted"),
  },
  {
    name: "WeirRoutePaused",
    about: ROUTE,
    pending: 300,
    summary: `${SUBJECT} is paused`,
    description: `Replicas paused by a breach, a command or the configuration: ${COUNT}.`,
    condition: () => replicasIn("paused"),
  },
  {
    name: "WeirRouteStalled",
    about: ROUTE,
    pending: 600,
    summary: `${SUBJECT} is waiting for a source or sink`,
    description: `Replicas that are waiting or have not started: ${COUNT}.`,
    condition: () => replicasIn("starting", "waiting"),
  },
  {
    name: "WeirRouteAbsent",
    about: ROUTE,
    pending: 300,
    summary: `${SUBJECT} is gone`,
    description: "No replica reports this route, so none of its other alerts can fire.",
    owners: (scope) => scope.lastOwners(REMEMBERED),
    condition: (scope) =>
      binary(
        aggregate("group", ROUTE, scope.lastOwners(REMEMBERED)),
        `unless ${on(ROUTE)}`,
        "weir_route_info",
      ),
  },
  {
    name: "WeirLagHigh",
    about: ROUTE,
    pending: 600,
    canWait: true,
    summary: `${SUBJECT} is behind its source`,
    description: `${COUNT} messages wait, more than the route handles in five minutes.`,
    condition() {
      // Every replica reports a shared queue's whole length, and in a rebalance two report one partition.
      const partitions = aggregate("max", [...ROUTE, "source", "partition"], "weir_source_lag_messages");
      const handled = aggregate("sum", ROUTE, call("rate", "weir_messages_total[5m]"));
      return chain(
        binary(aggregate("sum", ROUTE, partitions), ">", LEAST_LAG),
        [">", binary(handled, "*", LAG_SECONDS)],
        [`unless ${on(ROUTE)}`, inState("paused", "halted")],
      );
    },
  },
  {
    name: "WeirBacklogNearRetention",
    about: ROUTE,
    pending: 300,
    summary: `${SUBJECT} is about to lose messages to retention`,
    description: "The oldest waiting message has used {{ $value | humanizePercentage }} of its retention.",
    condition() {
      const used = binary("weir_source_backlog_age_seconds", "/", "weir_source_retention_seconds");
      return binary(aggregate("max", ROUTE, used), ">", RETENTION_SHARE);
    },
  },
  {
    name: "WeirDeadLetterTruncated",
    about: ROUTE,
    pending: 0,
    summary: `${SUBJECT} stored a dead letter without its payload`,
    description: `Truncated in the last hour: ${COUNT}. Copy them from the source before it deletes them.`,
    condition() {
      const total = "weir_dead_letters_truncated_total";
      // A new replica may truncate one before its first scrape, which `increase` cannot see.
      const count = firstOf(binary(total, "unless", `${total} offset 1h`), call("increase", `${total}[1h]`));
      return binary(aggregate("sum", ROUTE, count), ">", 0);
    },
  },
  {
    name: "WeirReloadFailed",
    about: DEPLOYMENT,
    pending: 300,
    canWait: true,
    summary: "{{ $labels.job }} refused its new contracts or configuration, or cannot reach their store",
    description: `Replicas that run the last good set, and may not start again: ${COUNT}.`,
    condition: () => aggregate("count", DEPLOYMENT, binary("weir_reload_failed", "==", 1)),
  },
];
