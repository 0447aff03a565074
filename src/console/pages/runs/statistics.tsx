import type { ComponentChildren } from "preact";
import type { RunStats, Stats } from "../../../api/shapes/runs.js";
import { address } from "../../data/address.js";
import { useAnswer } from "../../data/use-answer.js";
import { Card, type Figure, Figures } from "../../parts/layout.js";
import { Loaded } from "../../parts/states.js";
import { Table } from "../../parts/table.js";
import { linkWith } from "../../shell/location.js";
import { count, counted, duration, NOTHING, percent } from "../../text/figures.js";
import { DayBars } from "./day-bars.js";

const timeOf = (ms: number | null) => (ms === null ? NOTHING : duration(ms / 1000));

function figuresOf({ runs, dryRuns, statuses, successRate, counts, ...times }: Stats): Figure[] {
  const unsuccessful = runs - statuses.succeeded - statuses.running - statuses.stopped;
  return [
    { name: "Runs", value: count(runs), note: dryRuns > 0 ? `and ${counted(dryRuns, "dry run")}` : "" },
    { name: "Success rate", value: percent(successRate), note: `${count(unsuccessful)} did not succeed` },
    { name: "Delivered", value: count(counts.delivered), note: `of ${count(counts.read)} read` },
    { name: "Rejected", value: count(counts.rejected), note: `and ${count(counts.filtered)} filtered` },
    {
      name: "Mean time",
      value: timeOf(times.meanDurationMs),
      note: times.longestDurationMs === null ? "" : `longest ${timeOf(times.longestDurationMs)}`,
    },
  ];
}

interface Props {
  readonly pipeline: string | undefined;
  readonly days: string;
  /** Stands between the sums and their table, which may be long. */
  readonly children: ComponentChildren;
}

export function Statistics({ pipeline, days, children }: Props) {
  const answer = useAnswer<RunStats>(address(["runs", "stats"], { pipeline, days }), { every: 5000 });
  const pipelines = answer.data?.pipelines.filter(({ runs }) => runs > 0) ?? [];
  return (
    <>
      {answer.data?.pipelines.length !== 0 && (
        <Card title={`The last ${days} days`}>
          <Loaded answer={answer}>
            {({ overall, days }) => (
              <>
                <Figures of={figuresOf(overall)} />
                {overall.runs > 0 && <DayBars days={days} />}
              </>
            )}
          </Loaded>
        </Card>
      )}
      {children}
      {pipelines.length > 1 && (
        <Card title={`By pipeline, in the last ${days} days`} flush>
          <Table
            label="By pipeline"
            rows={pipelines}
            idOf={({ pipeline }) => pipeline}
            columns={[
              {
                name: "Pipeline",
                cell: ({ pipeline }) => <a href={linkWith({ pipeline, cursor: null })}>{pipeline}</a>,
              },
              { name: "Runs", kind: "number", cell: ({ runs }) => count(runs) },
              { name: "Success rate", kind: "number", cell: ({ successRate }) => percent(successRate) },
              { name: "Delivered", kind: "number", cell: ({ counts }) => count(counts.delivered) },
              { name: "Rejected", kind: "number", cell: ({ counts }) => count(counts.rejected) },
              { name: "Mean time", kind: "number", cell: ({ meanDurationMs }) => timeOf(meanDurationMs) },
            ]}
          />
        </Card>
      )}
    </>
  );
}
