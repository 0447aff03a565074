import type { Catalog } from "../../catalog/catalog.js";
import { ConceptGraph } from "../../semantic/graph.js";
import { type Health, healthOf } from "../../semantic/health/index.js";
import type { Usage } from "../../semantic/usage.js";
import { usageOf } from "../../semantic/usage-of.js";

export interface Survey {
  readonly graph: ConceptGraph;
  readonly usages: readonly Usage[];
  readonly health: Health;
}

export function surveyOf({ schemes, contracts }: Catalog): Survey {
  const graph = new ConceptGraph(schemes);
  const usages = contracts.map(usageOf);
  return { graph, usages, health: healthOf(graph, usages) };
}
