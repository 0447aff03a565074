import type { Pipeline } from "../../../api/shapes/pipelines.js";
import { address } from "../../data/address.js";
import { useAnswer } from "../../data/use-answer.js";
import { Heading } from "../../parts/layout.js";
import { Loaded, Notice } from "../../parts/states.js";
import { type Location, link } from "../../shell/location.js";
import { RunState, TONES } from "../runs/run-state.js";
import { NEW, PipelineList } from "./list.js";
import { Start } from "./start.js";
import { Workbench } from "./workbench.js";

const BLANK = `name: my-pipeline
from: file:input.csv
to: file:output.jsonl
dlq: file:rejected.jsonl
`;

export function PipelinesPage({ path: [, name], query }: Location) {
  if (name === undefined) return <PipelineList cursor={query.cursor} />;
  if (name !== NEW) return <PipelinePage name={name} />;
  return (
    <>
      <Heading title="A new pipeline">
        A draft stays in this tab. It can be started once you have put it in the server's configuration.
      </Heading>
      <Workbench name={NEW} start={BLANK} masked={false} run={null} />
    </>
  );
}

function PipelinePage({ name }: { name: string }) {
  const answer = useAnswer<Pipeline>(address(["pipelines", name]), { every: 3000 });
  const { data } = answer;
  const actions = data && (
    <>
      <a
        class="button"
        href={data.running ? link(["runs", data.running]) : link(["runs"], { pipeline: name })}
      >
        {data.running ? "Follow the run" : "Its runs"}
      </a>
      <Start pipeline={data} primary />
    </>
  );
  return (
    <>
      <Heading title={name} badge={data?.lastRun && <RunState of={data.lastRun} />} actions={actions}>
        {data?.description}
      </Heading>
      <Loaded answer={answer}>
        {({ source, masked, file, problems, lastRun, watermark }) => (
          <>
            {problems.length > 0 && <Notice tone="bad">It cannot run: {problems.join("\n")}</Notice>}
            {lastRun?.error && lastRun.status !== "running" && (
              <Notice tone={TONES[lastRun.status]}>
                <a href={link(["runs", lastRun.id])}>The last run</a> ended early: {lastRun.error.message}
              </Notice>
            )}
            <Notice tone="plain">
              <strong>Start runs the server's configured version</strong>, from{" "}
              <code title={file}>{file.split(/[\\/]/).findLast(Boolean)}</code>. Edits here change nothing
              there: copy or download the result.
              {watermark !== null && (
                <>
                  {" "}
                  The last run left the watermark at <code>{watermark}</code>.
                </>
              )}
            </Notice>
            <Workbench name={name} start={source} masked={masked} run={lastRun} />
          </>
        )}
      </Loaded>
    </>
  );
}
