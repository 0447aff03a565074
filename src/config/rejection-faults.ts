import type { RouteConfig } from "./route-config.js";

/** The builder's own source. Its run fails rather than reject a record that the result has no room for. */
export const CODE_SCHEME = "code";

/** Ways in which a rejected record would be kept nowhere, each with the key to blame. */
export function* rejectionFaults(route: RouteConfig): Generator<[string, string]> {
  const { isRun, onViolation, policy, wiring } = route;
  const { from, dlq, context } = wiring;
  if (!dlq && policy.mode === "enforce" && (!isRun || onViolation === "dlq")) {
    yield [
      "dlq",
      isRun
        ? "dlq is missing. Give one, or set on_violation to halt or collect."
        : "dlq is missing. Only a route with `mode: observe` can do without it.",
    ];
  }
  if (onViolation !== "collect") return;
  const { scheme, address } = from.endpoint;
  const keepsRecords =
    context.extent === undefined ? scheme === "file" : context.extent !== "once" || scheme === CODE_SCHEME;
  if (!isRun) yield ["on_violation", "on_violation: collect is for a pipeline, or a source that ends."];
  else if (!dlq && !keepsRecords)
    yield ["on_violation", `${address} forgets what has been read, so on_violation: collect needs a dlq.`];
  if (dlq?.format === "headers") yield ["dlq", "on_violation: collect needs dead letters in envelopes."];
  if (route.sinks.some(({ endpoint }) => endpoint.address === "file:-"))
    yield [
      "on_violation",
      "on_violation: collect prints the rejected records, so nothing else can go to file:-.",
    ];
}
