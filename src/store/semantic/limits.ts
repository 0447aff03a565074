import type { Problem } from "../../errors/load-error.js";
import { type Concept, RELATIONS } from "../../semantic/scheme.js";
import { stringifyJson } from "../../value/stringify.js";
import type { Entries } from "./entries.js";
import { isConcept } from "./records.js";

const KIB = 1024;
/** A sidecar that serves the API holds them all, and an approval is one commit. */
const MOST = { schemes: 100, concepts: 5000, relationships: 20_000, oneKib: 16, allKib: 1536 };

/** Looks only at sizes, so it comes before any constraint is compiled. */
export function pastLimits(entries: Entries): Problem | undefined {
  const sums = { schemes: 0, concepts: 0, relationships: 0 };
  let bytes = 0;
  for (const [id, value] of entries) {
    const size = Buffer.byteLength(id + stringifyJson(value));
    if (size > MOST.oneKib * KIB)
      return { file: id, message: `${id} may take at most ${MOST.oneKib} KiB, as JSON.` };
    bytes += size;
    sums[isConcept(id) ? "concepts" : "schemes"]++;
    for (const relation of RELATIONS) sums.relationships += (value as Concept)[relation]?.length ?? 0;
  }
  const fault = (what: string) => ({ file: "proposal", message: `a store holds at most ${what}.` });
  for (const key of ["schemes", "concepts", "relationships"] as const)
    if (sums[key] > MOST[key]) return fault(`${MOST[key].toLocaleString("en")} ${key}`);
  return bytes > MOST.allKib * KIB ? fault(`${MOST.allKib / KIB} MiB of concepts, as JSON`) : undefined;
}
