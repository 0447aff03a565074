import type { Page } from "../../../api/shapes/basics.js";
import type { PipelineSummary } from "../../../api/shapes/pipelines.js";
import { address } from "../../data/address.js";
import { useAnswer } from "../../data/use-answer.js";
import { Badge } from "../../parts/badge.js";
import { Heading } from "../../parts/layout.js";
import { PagedTable } from "../../parts/paged-table.js";
import { Empty } from "../../parts/states.js";
import { Time } from "../../parts/values.js";
import { link } from "../../shell/location.js";
import { useSession } from "../../shell/session.js";
import { count } from "../../text/figures.js";
import { RunState } from "../runs/run-state.js";
import { Start } from "./start.js";

/** In an address. No pipeline's name starts with a dash. */
export const NEW = "-new";

function LastRun({ pipeline: { lastRun, running, problems } }: { pipeline: PipelineSummary }) {
  if (running !== null && running !== lastRun?.id)
    return <a href={link(["runs", running])}>A dry run goes on</a>;
  return (
    <>
      {problems.length > 0 && <Badge tone="bad">cannot run</Badge>}{" "}
      {lastRun ? (
        <>
          <RunState of={lastRun} />
          <p class="muted small">
            <a href={link(["runs", lastRun.id])}>
              <Time at={lastRun.startedAt} />
            </a>{" "}
            · {count(lastRun.counts.delivered)} delivered
          </p>
        </>
      ) : (
        problems.length === 0 && <span class="muted">None yet</span>
      )}
    </>
  );
}

export function PipelineList({ cursor }: { cursor: string | undefined }) {
  const { role } = useSession();
  const answer = useAnswer<Page<PipelineSummary>>(address(["pipelines"], { cursor }), { every: 3000 });
  const draft = (
    <a class="button" href={link(["pipelines", NEW])}>
      Draft a pipeline
    </a>
  );
  return (
    <>
      <Heading title="Pipelines" actions={draft}>
        Those of this server's configuration. Each runs when it is asked to, and ends.
      </Heading>
      <div class="card">
        <PagedTable
          label="Pipelines"
          {...{ answer, cursor }}
          idOf={({ name }) => name}
          empty={
            <Empty title="No pipelines here">
              This Weir has none that you can see. Draft one, and put it under <code>pipelines</code> in
              weir.yaml.
            </Empty>
          }
          columns={[
            {
              name: "Pipeline",
              cell: ({ name, description }) => (
                <>
                  <a href={link(["pipelines", name])}>
                    <strong>{name}</strong>
                  </a>
                  {description && <p class="muted small">{description}</p>}
                </>
              ),
            },
            { name: "From", cell: ({ from }) => from && <code>{from}</code> },
            { name: "To", cell: ({ to }) => to && <code>{to}</code> },
            { name: "Last run", kind: "tight", cell: (pipeline) => <LastRun pipeline={pipeline} /> },
            role === "write" && {
              name: "Run",
              kind: "tight",
              cell: (pipeline) => <Start pipeline={pipeline} />,
            },
          ]}
        />
      </div>
    </>
  );
}
