import "./concepts.css";
import type { Graph, SchemeSummary } from "../../../api/shapes/semantic.js";
import { useAnswer, useEveryItem } from "../../data/use-answer.js";
import { Failure, Loading } from "../../parts/states.js";
import type { Location } from "../../shell/location.js";
import { HealthPage } from "./health.js";
import { ProposalPage } from "./proposal.js";
import { ProposalsPage } from "./proposals.js";
import { Top } from "./top.js";
import { Workspace } from "./workspace.js";
import { YamlPage } from "./yaml.js";

export function ConceptsPage({ path: [, tab, number], query }: Location) {
  if (tab === "health") return <HealthPage />;
  if (tab === "yaml") return <YamlPage key={query.scheme} scheme={query.scheme} />;
  if (tab !== "proposals") return <GraphPage query={query} />;
  return number === undefined ? <ProposalsPage query={query} /> : <ProposalPage number={number} />;
}

function GraphPage({ query }: Pick<Location, "query">) {
  const schemes = useEveryItem<SchemeSummary>(["semantic", "schemes"]);
  const graph = useAnswer<Graph>("semantic/relationships");
  const reload = () => {
    schemes.reload();
    graph.reload();
  };
  if (schemes.data && graph.data)
    return <Workspace approved={graph.data} schemes={schemes.data} {...{ query, reload }} />;
  const error = schemes.error ?? graph.error;
  return (
    <>
      <Top tab="" />
      {error ? <Failure error={error} retry={reload} /> : <Loading />}
    </>
  );
}
