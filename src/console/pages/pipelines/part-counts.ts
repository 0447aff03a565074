import type { Run } from "../../../api/shapes/runs.js";
import { count } from "../../text/figures.js";
import type { Part } from "./parts.js";

const mayFilter = ({ kind, place }: Part) => typeof place === "number" && /^(filter|function)$/.test(kind);

/** What a run counted at a part, where that is known. */
export function countAt(part: Part, parts: readonly Part[], run: Run): string | undefined {
  const { counts, quality } = run;
  const refused = run.rejectedBy.rejected_by_sink ?? 0;
  const { place, details } = part;
  if (place === "from") return `${count(counts.read)} read`;
  if (place === "to")
    return `${count(counts.delivered)} delivered${refused > 0 ? `, ${count(refused)} refused` : ""}`;
  if (place === "dlq") return `${count(counts.rejected)} rejected`;
  if (place === "contract" || place === "output_contract") {
    const reports = quality.filter(({ contract }) => contract === details[0]?.split("@")[0]);
    const { report } = (place === "contract" ? reports[0] : reports.at(-1)) ?? {};
    // The last contract's report also counts the records that it passed, and the sink then refused.
    const isLast = part === parts.findLast(({ kind, isWritten }) => isWritten && /contract$/.test(kind));
    return report && `${count(Math.max(0, report.invalid - (isLast ? refused : 0)))} invalid`;
  }
  // A run counts the filtered once, for all its steps.
  const filters = parts.filter(mayFilter);
  if (part !== filters.at(-1) || (counts.filtered === 0 && part.kind !== "filter")) return undefined;
  return `${count(counts.filtered)} filtered${filters.length > 1 ? " in all" : ""}`;
}
