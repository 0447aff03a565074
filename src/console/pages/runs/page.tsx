import "./runs.css";
import type { Page } from "../../../api/shapes/basics.js";
import type { PipelineSummary } from "../../../api/shapes/pipelines.js";
import type { RunBrief, RunStats } from "../../../api/shapes/runs.js";
import { address } from "../../data/address.js";
import { useAnswer, useEveryItem } from "../../data/use-answer.js";
import { Select } from "../../parts/controls.js";
import { Card, Heading } from "../../parts/layout.js";
import { NoStore } from "../../parts/no-store.js";
import { PagedTable } from "../../parts/paged-table.js";
import { Empty } from "../../parts/states.js";
import { Time } from "../../parts/values.js";
import { type Location, link, setQuery } from "../../shell/location.js";
import { count, duration } from "../../text/figures.js";
import { RunPage } from "./run.js";
import { RunState, starterOf, TONES } from "./run-state.js";
import { Statistics } from "./statistics.js";

export function RunsPage({ path: [, id], query }: Location) {
  return id === undefined ? <RunList query={query} /> : <RunPage id={id} />;
}

/** A store also has the runs of pipelines that other processes have. */
function usePipelineNames(): string[] {
  const configured = useEveryItem<PipelineSummary>(["pipelines"]).data ?? [];
  const run = useAnswer<RunStats>(address(["runs", "stats"], { days: 90 })).data?.pipelines ?? [];
  return [...new Set([...configured.map(({ name }) => name), ...run.map(({ pipeline }) => pipeline)])].sort();
}

function RunList({ query: { pipeline, status, dryRun, days = "14", cursor } }: Pick<Location, "query">) {
  const answer = useAnswer<Page<RunBrief>>(
    address(["runs"], { pipeline, status, dryRun, cursor, limit: 25 }),
    { every: 2000 },
  );
  const filter = (name: string) => (value: string) => setQuery({ [name]: value, cursor: null });
  const filters = (
    <div class="row run-filters">
      <Select
        label="Pipeline"
        value={pipeline}
        options={[["", "All"], ...usePipelineNames()]}
        onChange={filter("pipeline")}
      />
      <Select
        label="Statistics for"
        value={days}
        options={["7", "14", "30", "90"].map((each) => [each, `${each} days`])}
        onChange={(days) => setQuery({ days })}
      />
    </div>
  );
  const listFilters = (
    <>
      <Select
        label="Status"
        value={status}
        options={[["", "All"], ...Object.keys(TONES)]}
        onChange={filter("status")}
      />
      <Select
        label="Dry runs"
        value={dryRun}
        options={[
          ["", "Shown"],
          ["false", "Hidden"],
          ["true", "Only"],
        ]}
        onChange={filter("dryRun")}
      />
    </>
  );
  return (
    <>
      <Heading title="Runs" actions={filters}>
        Each time that a pipeline ran, and what became of its records.
      </Heading>
      <NoStore so="it knows only its own runs, until it ends" />
      <Statistics pipeline={pipeline} days={days}>
        <Card title="History" flush actions={listFilters}>
          <PagedTable
            label="Runs"
            {...{ answer, cursor }}
            idOf={({ id }) => id}
            empty={
              (status ?? dryRun) ? (
                <Empty title="No run fits these filters" />
              ) : (
                <Empty title="No runs yet">
                  <a href={link(["pipelines"])}>Start a pipeline</a> here, or with <code>weir run</code>.
                </Empty>
              )
            }
            columns={[
              {
                name: "Started",
                kind: "tight",
                cell: ({ id, startedAt }) => (
                  <a href={link(["runs", id])}>
                    <Time at={startedAt} />
                  </a>
                ),
              },
              { name: "Pipeline", cell: (run) => <strong>{run.pipeline}</strong> },
              {
                name: "Status",
                cell: (run) => (
                  <>
                    <RunState of={run} />
                    {run.error && <p class="muted small run-error">{run.error.message}</p>}
                  </>
                ),
              },
              { name: "By", kind: "tight", cell: starterOf },
              { name: "Read", kind: "number", cell: ({ counts }) => count(counts.read) },
              { name: "Delivered", kind: "number", cell: ({ counts }) => count(counts.delivered) },
              { name: "Rejected", kind: "number", cell: ({ counts }) => count(counts.rejected) },
              { name: "Time", kind: "number", cell: ({ durationMs }) => duration(durationMs / 1000) },
            ]}
          />
        </Card>
      </Statistics>
    </>
  );
}
