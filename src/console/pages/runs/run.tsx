import { useRef } from "preact/hooks";
import type { PipelineSummary } from "../../../api/shapes/pipelines.js";
import type { Run } from "../../../api/shapes/runs.js";
import { address } from "../../data/address.js";
import { write } from "../../data/request.js";
import { useAnswer, useEveryItem } from "../../data/use-answer.js";
import { Confirm } from "../../parts/confirm.js";
import { Heading } from "../../parts/layout.js";
import { Loaded } from "../../parts/states.js";
import { link } from "../../shell/location.js";
import { useSession } from "../../shell/session.js";
import { RunDetail } from "./run-detail.js";
import { RunState } from "./run-state.js";

export function RunPage({ id }: { id: string }) {
  const { role } = useSession();
  const isOver = useRef(false);
  const answer = useAnswer<Run>(address(["runs", id]), { every: isOver.current ? undefined : 1000 });
  const run = answer.data;
  // One that seems interrupted may only have been cut off from the store.
  isOver.current = run
    ? run.status !== "running" && run.status !== "interrupted"
    : answer.error?.status === 404;
  // A store also has the runs of other processes, of programs, and of routes that end.
  const isConfigured = useEveryItem<PipelineSummary>(["pipelines"]).data?.some(
    ({ name }) => name === run?.pipeline,
  );
  const actions = run && (
    <>
      <a class="button" href={link(["runs"], { pipeline: run.pipeline })}>
        All its runs
      </a>
      {isConfigured && (
        <a class="button" href={link(["pipelines", run.pipeline])}>
          Open the pipeline
        </a>
      )}
      {isConfigured && !run.dryRun && run.dlq !== null && run.counts.rejected > 0 && (
        <a class="button" href={link(["dead-letters"], { pipeline: run.pipeline, run: id })}>
          See the dead letters
        </a>
      )}
      {role === "write" && run.status === "running" && run.cancelledBy === null && (
        <Confirm
          verb="Stop the run"
          question={`Stop this run of ${run.pipeline}?`}
          act={() => write("POST", address(["runs", id, "cancel"]))}
          onDone={answer.reload}
        >
          It finishes the batches in flight, and reads no more.
        </Confirm>
      )}
    </>
  );
  return (
    <>
      <Heading
        title={run ? `Run of ${run.pipeline}` : "Run"}
        badge={<span role="status">{run && <RunState of={run} />}</span>}
        actions={actions}
      >
        <code>{id}</code>
      </Heading>
      <Loaded answer={answer}>{(run) => <RunDetail run={run} />}</Loaded>
    </>
  );
}
