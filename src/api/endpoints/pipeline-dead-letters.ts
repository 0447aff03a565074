// A request names a run for its parameters, so it can reach only a queue that a run has written to.

import { WeirError } from "../../errors/weir-error.js";
import type { DeadLetterQueue } from "../../repair/queue.js";
import { maskUrls } from "../../value/secrets.js";
import { type Call, type EndpointGroup, endpoint } from "../endpoint.js";
import type { Pipelines } from "../host.js";
import { LOOKING, letterIn, lettersIn, summaryOf } from "../letter-looks.js";
import { pipelineNamed } from "../pipeline-board.js";
import { Refusal } from "../problem.js";
import { RunBoard } from "../run-board.js";
import type { Services } from "../services.js";
import { pageOf, word } from "../shapes/basics.js";
import * as shapes from "../shapes/dead-letters.js";
import { pipelineName } from "../shapes/pipelines.js";

type Asked = Call<{ pipeline: string }, { run?: string | undefined }, unknown>;

async function queueFor({ params, query, caller }: Asked, services: Services): Promise<DeadLetterQueue> {
  const { name, written, problems } = await pipelineNamed(params.pipeline, services.host, caller);
  if (written.dlq === undefined) throw new Refusal("not_found", `the pipeline ${name} has no dlq`);
  if (problems.length > 0) throw new Refusal("conflict", maskUrls(problems.join("\n")));
  const run = query.run === undefined ? undefined : await services.part(RunBoard).named(query.run, caller);
  if (run && run.pipeline !== name) throw new Refusal("not_found", `${name} has no run with this id`);
  return (services.host.pipelines as Pipelines).deadLetters(name, run?.params);
}

/** A pipeline makes its queue only when it runs, and parts only when it rejects something. */
const ifUnmade =
  <Answer>(instead: () => Answer) =>
  (error: unknown): Answer => {
    if (error instanceof WeirError && error.code === "not_found") return instead();
    throw error;
  };

const summary = endpoint({
  ...LOOKING,
  id: "summarizePipelineDeadLetters",
  path: "/pipelines/:pipeline/dead-letters/summary",
  summary: "A pipeline's dead letters by cause",
  params: pipelineName,
  query: shapes.runChoice,
  answer: shapes.letterSummary,
  async handle(call, services) {
    const queue = await queueFor(call, services);
    const none = () => ({
      address: queue.endpoint.address,
      total: 0,
      complete: true,
      warnings: [],
      causes: [],
    });
    return summaryOf(queue, call.signal, services).catch(ifUnmade(none));
  },
});

const list = endpoint({
  ...LOOKING,
  id: "listPipelineDeadLetters",
  path: "/pipelines/:pipeline/dead-letters",
  summary: "Those that have not been replayed, newest first, without their payloads",
  params: pipelineName,
  query: shapes.letterQuery.extend(shapes.runChoice.shape),
  answer: pageOf(shapes.letter),
  async handle(call, services) {
    const listing = lettersIn(await queueFor(call, services), call.query, call.signal, services);
    return listing.catch(ifUnmade(() => ({ items: [], next: null })));
  },
});

const open = endpoint({
  ...LOOKING,
  id: "getPipelineDeadLetter",
  path: "/pipelines/:pipeline/dead-letters/:id",
  summary: "One dead letter, with the redacted view of its payload",
  params: pipelineName.extend({ id: word }),
  query: shapes.runChoice,
  answer: shapes.openedLetter,
  handle: async (call, services) =>
    letterIn(await queueFor(call, services), call.params.id, call.signal, services),
});

export const pipelineDeadLetters: EndpointGroup = {
  name: "pipelines' dead letters",
  endpoints: [summary, list, open],
};
