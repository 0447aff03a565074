import type { Lineage } from "../../../api/shapes/contracts.js";
import { address } from "../../data/address.js";
import { useAnswer } from "../../data/use-answer.js";
import { Graph, type GraphNode } from "../../graph/graph.js";
import { Empty, Loaded } from "../../parts/states.js";
import { link } from "../../shell/location.js";

function drawn(node: Lineage["nodes"][number]): GraphNode {
  if (node.kind === "contract") return { ...node, href: link(["contracts", node.label]), prominent: true };
  return node.kind === "route" ? { ...node, href: link([], { route: node.label }) } : node;
}

export function LineageView({ contract }: { contract: string | undefined }) {
  const answer = useAnswer<Lineage>(address(["lineage"], { contract }));
  return (
    <div class="card padded">
      <Loaded answer={answer}>
        {({ nodes, edges }) =>
          edges.length === 0 ? (
            <Empty title="No lineage yet">
              It is drawn from routes, and from each contract's <code>producers</code>, <code>consumers</code>{" "}
              and <code>lineage</code>.
            </Empty>
          ) : (
            <Graph
              label="Lineage"
              nodes={nodes.map(drawn)}
              edges={edges.map((edge) => ({ ...edge, dashed: edge.label === "dead letters" }))}
            />
          )
        }
      </Loaded>
    </div>
  );
}
