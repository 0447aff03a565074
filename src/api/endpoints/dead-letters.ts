// Nothing here passes on `showPii` or a patch: those exist on the command line only.

import { queueOf } from "../../repair/queue.js";
import { ReplayRunning } from "../../repair/refusals.js";
import { requireWriter } from "../caller.js";
import { type EndpointGroup, endpoint } from "../endpoint.js";
import { LOOKING, letterIn, lettersIn, MOST_CAUSES, summaryOf } from "../letter-looks.js";
import { causeOf, filterOf } from "../letters.js";
import { Refusal } from "../problem.js";
import { deedOn, type RouteView } from "../route-board.js";
import type { Services } from "../services.js";
import { pageOf } from "../shapes/basics.js";
import * as shapes from "../shapes/dead-letters.js";
import { routeName } from "../shapes/routes.js";

function queueOfRoute({ config: { wiring, policy } }: RouteView, { host }: Services) {
  if (!wiring.dlq) throw new Refusal("not_found", `the route ${wiring.context.route} has no dlq`);
  const { config, catalog } = host.current();
  return queueOf(wiring, { policy, catalog, registry: config.registry?.schemas });
}

const summary = endpoint({
  ...LOOKING,
  id: "summarizeDeadLetters",
  path: "/routes/:route/dead-letters/summary",
  summary: "A route's dead letters by cause",
  params: routeName,
  answer: shapes.letterSummary,
  handle: ({ params, caller, signal }, services) =>
    summaryOf(queueOfRoute(services.routes.named(params.route, caller), services), signal, services),
});

const list = endpoint({
  ...LOOKING,
  id: "listDeadLetters",
  path: "/routes/:route/dead-letters",
  summary: "Those that have not been replayed, newest first, without their payloads",
  params: routeName,
  query: shapes.letterQuery,
  answer: pageOf(shapes.letter),
  handle: ({ params, query, caller, signal }, services) =>
    lettersIn(queueOfRoute(services.routes.named(params.route, caller), services), query, signal, services),
});

const open = endpoint({
  ...LOOKING,
  id: "getDeadLetter",
  path: "/routes/:route/dead-letters/:id",
  summary: "One dead letter, with the redacted view of its payload",
  params: shapes.letterName,
  answer: shapes.openedLetter,
  handle: ({ params, caller, signal }, services) =>
    letterIn(
      queueOfRoute(services.routes.named(params.route, caller), services),
      params.id,
      signal,
      services,
    ),
});

const replay = endpoint({
  id: "replayDeadLetters",
  method: "POST",
  path: "/routes/:route/dead-letters/replay",
  summary: "Judge dead letters again, and forward those that pass now",
  role: "read",
  params: routeName,
  body: shapes.replayRequest,
  answer: shapes.replayed,
  refusals: ["conflict", "invalid_input"],
  async handle({ params, body: { dryRun, cause, ids }, caller, signal }, services) {
    if (!dryRun) requireWriter(caller);
    const view = services.routes.named(params.route, caller);
    const queue = queueOfRoute(view, services);
    const filter = { ...filterOf(cause), ids };
    const { replay } = await import("../../repair/replay.js");
    let sent = 0;
    const onProgress = ({ replayed }: { replayed: number }): void => {
      sent = replayed;
    };
    const note = (details: Record<string, number | boolean>) =>
      services.audit.note({ ...deedOn(view, caller, "replayed"), details });
    const result = await services.scans
      .run(signal, (signal) => replay(queue, { filter, dryRun, signal, onProgress }))
      .catch(async (error: unknown) => {
        if (!dryRun && sent > 0) await note({ forwarded: sent, complete: false });
        throw error instanceof ReplayRunning ? new Refusal("conflict", error.message) : error;
      });
    const [passed, failed, complete] = [
      result.replayed,
      result.still_failing + result.refused,
      !result.stopped,
    ];
    if (!dryRun) await note({ forwarded: passed, failed, complete });
    return {
      ...{ dryRun, selected: result.total, passed, failed, skipped: result.truncated, complete },
      warnings: result.warnings,
      causes: result.groups.slice(0, MOST_CAUSES).map(causeOf),
    };
  },
});

export const deadLetters: EndpointGroup = { name: "dead letters", endpoints: [summary, list, open, replay] };
