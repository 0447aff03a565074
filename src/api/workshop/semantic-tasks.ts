import { LoadError } from "../../errors/load-error.js";
import { ConceptGraph } from "../../semantic/graph.js";
import { healthOf } from "../../semantic/health/index.js";
import { schemeText } from "../../semantic/read-scheme.js";
import type { Scheme } from "../../semantic/scheme.js";
import type { Usage } from "../../semantic/usage.js";
import { usageOf } from "../../semantic/usage-of.js";
import { review, type Submitted } from "../../store/semantic/review.js";
import type { Health } from "../shapes/semantic.js";
import { type Bench, type Handed, readExactly } from "./bench.js";

const MOST_FINDINGS = 1000;

export interface Surveyed {
  readonly schemes: readonly Scheme[];
  readonly usages: readonly Usage[];
  /** False where `usages` are one team's, so that a concept which none of them names may yet be in use. */
  readonly seesAll: boolean;
}

export const SEMANTIC_TASKS = {
  /** Null for a version that does not load. */
  async usages(all: readonly Handed[], bench: Bench): Promise<(Usage | null)[]> {
    const usages = [];
    for (const handed of all) {
      try {
        usages.push(usageOf((await bench.load(handed)).contract));
      } catch (error) {
        if (!(error instanceof LoadError)) throw error;
        usages.push(null);
      }
    }
    return usages;
  },

  /** What is wanted comes as text, so that a number too long for a concept is refused and not rounded. */
  review: async ({ wantedText, ...rest }: Omit<Submitted, "wanted"> & { wantedText: string }, bench: Bench) =>
    review({ ...rest, wanted: readExactly(wantedText) }, bench.options.extensions),

  schemeText: async (scheme: Scheme) => schemeText(scheme),

  async health({ schemes, usages, seesAll }: Surveyed): Promise<Omit<Health, "unread">> {
    const graph = new ConceptGraph(schemes);
    const { findings: all, coverage: contracts } = healthOf(graph, usages);
    const findings = all.filter(({ code }) => seesAll || code !== "unused_concept");
    const errors = findings.filter(({ severity }) => severity === "error").length;
    const sum = (key: "fields" | "bound") => contracts.reduce((total, each) => total + each[key], 0);
    return {
      ...{ findings: findings.slice(0, MOST_FINDINGS), errors, warnings: findings.length - errors },
      ...{ concepts: graph.concepts.size, contracts },
      coverage: sum("fields") > 0 ? sum("bound") / sum("fields") : null,
    };
  },
};
