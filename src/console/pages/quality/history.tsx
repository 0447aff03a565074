import type { Page } from "../../../api/shapes/basics.js";
import type { Outline } from "../../../api/shapes/contracts.js";
import type { KeptReport } from "../../../api/shapes/quality.js";
import { Chart, type Point } from "../../chart/chart.js";
import { address } from "../../data/address.js";
import { useAnswer } from "../../data/use-answer.js";
import { Card } from "../../parts/layout.js";
import { Empty, Loaded } from "../../parts/states.js";
import { type Location, linkWith } from "../../shell/location.js";
import { counted } from "../../text/figures.js";
import { MEASURES, type Measure } from "../../text/measures.js";
import { limitOf } from "../../text/thresholds.js";

/** Oldest first. The line breaks where a period has no report. */
function pointsOf(reports: readonly KeptReport[], measure: Measure["measure"]): Point[] {
  return reports.toReversed().flatMap(({ at, until, report }, index, all) => {
    const point = { at: Date.parse(at), value: report[measure], note: counted(report.messages, "message") };
    const next = all[index + 1];
    return next && next.at > until ? [point, { at: Date.parse(until), value: null }] : [point];
  });
}

interface Props {
  readonly contract: string;
  readonly thresholds: Outline["thresholds"];
  readonly query: Location["query"];
}

export function History({ contract, thresholds, query: { route, before } }: Props) {
  const path = address(["quality", "reports"], { contract, route, cursor: before, limit: 200 });
  const answer = useAnswer<Page<KeptReport>>(path, { every: 5000 });

  const next = answer.data?.next;
  const steps = (
    <>
      {next && <a href={linkWith({ before: next })}>Earlier</a>}
      {before && <a href={linkWith({ before: null })}>Latest</a>}
    </>
  );
  return (
    <Card title="History" actions={steps}>
      <Loaded answer={answer}>
        {({ items }) => {
          if (items.length === 0) return <Empty title="No reports yet">A route adds them as it runs.</Empty>;
          // One line through two routes' reports would zigzag between them.
          const routes = [...new Set(items.map((each) => each.route))].sort();
          return routes.map((each) => (
            <div key={each} class="split even">
              {MEASURES.filter(({ measure }) => items.some(({ report }) => report[measure] !== null)).map(
                ({ title, measure, threshold, ...drawing }) => (
                  <Chart
                    key={title}
                    title={routes.length > 1 ? `${title} on ${each}` : title}
                    limit={limitOf(thresholds, threshold)}
                    points={pointsOf(
                      items.filter(({ route }) => route === each),
                      measure,
                    )}
                    {...drawing}
                  />
                ),
              )}
            </div>
          ));
        }}
      </Loaded>
    </Card>
  );
}
