import { printable } from "../../evolution/diff/report/text.js";
import type { Example, Impact, ImpactCause } from "../../repair/impact/tally.js";
import { describePlace } from "../../transport/place.js";
import { stringifyJson } from "../../value/stringify.js";
import { truncate } from "../../value/text.js";
import { counted } from "../command.js";

const [MOST_CAUSES, MOST_EXAMPLES, LONGEST_PAYLOAD] = [20, 5, 300];

const figure = (count: number | null): string => count?.toLocaleString("en-US") ?? "";

/** Never 0% for some, nor 100% for not all. */
export function percent(share: number): string {
  if (share > 0 && share < 0.0001) return "<0.01%";
  return share < 1 && share > 0.9999 ? ">99.99%" : `${Number((share * 100).toFixed(2))}%`;
}

export function impactLines(impact: Impact, from: readonly string[], route: string | undefined): string[] {
  const { judged, skipped, proposed, today, causes } = impact;
  const sides = Object.entries({ proposed, today }).flatMap(([label, side]) => {
    if (side === null) return [];
    const contract = `${side.name} ${side.versions.join(", ")}`;
    const warned = side.warned === 0 ? "" : `, warns of ${figure(side.warned)}`;
    return [[label, contract, `rejects ${figure(side.rejected)} (${percent(side.rate ?? 0)})${warned}`]];
  });
  const lines = [
    `${counted(judged, "message")} of ${from.join(", ")}${route === undefined ? "" : `, as the route ${route} reads them`}`,
    ...(skipped === 0
      ? []
      : [`${figure(skipped)} more skipped: tombstones, and what the contract does not cover`]),
    "",
    ...table(sides, () => false),
    today
      ? `newly rejected ${figure(impact.newly_rejected)}, newly accepted ${figure(impact.newly_accepted)}`
      : "no other version is in force to compare it with",
  ];
  if (causes.length > 0) {
    const heading = ["proposed", "share", ...(today ? ["today", "new"] : []), "cause"];
    const rows = causes
      .slice(0, MOST_CAUSES)
      .map((cause) => [
        figure(cause.proposed),
        percent(cause.proposed / judged),
        ...(today ? [figure(cause.today), figure(cause.newly_rejected)] : []),
        nameOf(cause),
      ]);
    lines.push("", ...table([heading, ...rows], (column) => column < heading.length - 1));
  }
  if (causes.length > MOST_CAUSES)
    lines.push(`and ${figure(causes.length - MOST_CAUSES)} more, which --json lists`);
  if (impact.approximate) lines.push("there were too many causes to keep, so these counts may be too low");
  for (const cause of causes.filter((each) => each.proposed > 0).slice(0, MOST_EXAMPLES))
    lines.push("", ...exampleLines(cause));
  return lines.map(printable);
}

const nameOf = ({ path, code, rule }: ImpactCause): string =>
  rule === null ? `${path}: ${code}` : `rule ${rule}`;

function exampleLines({ example }: ImpactCause): string[] {
  const { offset, line, address, partition } = example.source;
  const position = offset !== undefined ? { offset } : line !== undefined ? { line } : null;
  const place = describePlace({ address, ...(partition !== undefined && { partition }) }, position);
  return [`${example.errors[0]?.message}`, `  at ${place}`, `  ${payloadOf(example)}`];
}

function payloadOf({ payload, payload_form: form }: Example): string {
  if (form === "withheld" || form === "tombstone") return `(${form})`;
  return truncate(form === "json" ? stringifyJson(payload) : String(payload), LONGEST_PAYLOAD);
}

function table(rows: readonly (readonly string[])[], isFigure: (column: number) => boolean): string[] {
  const widthOf = (column: number) => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  const padded = (cell: string, column: number) =>
    isFigure(column) ? cell.padStart(widthOf(column)) : cell.padEnd(widthOf(column));
  return rows.map((row) => row.map(padded).join("  ").trimEnd());
}
