import { z } from "zod";
import { pageOf } from "../api/shapes/basics.js";
import { schemeDetail, schemeSummary } from "../api/shapes/semantic.js";
import { review } from "../api/shapes/semantic-proposals.js";
import type { Answer, WeirServer } from "../catalog/weir-server.js";
import { parseDocument } from "../document/document.js";
import { type Scheme, scheme } from "../semantic/scheme.js";
import type { SchemeHome } from "./store-schemes.js";

const proposed = review.extend({ number: z.number().optional() });
const refused = z.object({ code: z.enum(["invalid_input", "conflict"]), problems: review.shape.problems });

/** Through a server, a pushed scheme is a proposal like any other. */
export function schemesAt(server: WeirServer): SchemeHome {
  function read<Shape>(shape: z.ZodType<Shape>, answer: Answer, value = answer.body): Shape {
    const { data } = shape.safeParse(value);
    if (data === undefined) throw server.failureOf(answer);
    return data;
  }
  return {
    async approved() {
      // A store holds fewer schemes than a page does.
      const listing = await server.ask("GET", "semantic/schemes?limit=200");
      // An earlier release has no concepts.
      if (listing.status === 404) return [];
      const schemes: Scheme[] = [];
      for (const { name, readOnly } of read(pageOf(schemeSummary), listing).items) {
        if (readOnly !== null) continue;
        const answer = await server.ask("GET", `semantic/schemes/${encodeURIComponent(name)}`);
        const { value } = parseDocument(
          read(schemeDetail, answer).source,
          `${name}.yaml`,
          "invalid_contract",
        );
        schemes.push(read(scheme, answer, value));
      }
      return schemes;
    },

    async push(changes, reason, { dryRun }) {
      const answer = await (dryRun
        ? server.ask("POST", "semantic/proposals/check", { changes })
        : server.ask("POST", "semantic/proposals", { reason, changes }));
      const { data: refusal } = refused.safeParse(answer.body);
      if (refusal) return { outcome: "proposed", difference: [], problems: refusal.problems, warnings: [] };
      const { number, ...reviewed } = read(proposed, answer);
      return { outcome: "proposed", proposal: number, ...reviewed };
    },
  };
}
