// The results of `weir dlq`, as text. All of it may come from a message, so each line is made safe to print.

import { printable } from "../evolution/diff/report/text.js";
import { isAt, parseSteps } from "../repair/paths.js";
import type { Group, LetterView, PassedOver, ReplayResult, Summary } from "../repair/results.js";
import { stringifyJson } from "../value/stringify.js";
import { truncate } from "../value/text.js";
import { counted } from "./command.js";

const EXAMPLE_LENGTH = 300;

const WITHHELD: Readonly<Record<NonNullable<LetterView["withheld"]>, string>> = {
  no_contract: "no contract says what in it is personal. Give --route or --contract, or --show-pii",
  unreadable: "it cannot be read, and may hold personal data. --show-pii shows it",
  too_large: "it is too large. `weir dlq list --show-pii` shows it",
  truncated: "the dead letter was stored without it",
};

const PASSED_OVER: Readonly<Record<keyof PassedOver, (count: number) => string>> = {
  replayed: (count) => `${digits(count)} already replayed`,
  duplicates: (count) => counted(count, "duplicate"),
  filtered: (count) => `${digits(count)} filtered out`,
  other_routes: (count) => `${digits(count)} of other routes`,
  other_params: (count) => `${digits(count)} with other parameters`,
  foreign: (count) => counted(count, "foreign message"),
};

const digits = (count: number): string => count.toLocaleString("en-US");

export const jsonLine = (value: unknown): string => printable(stringifyJson(value));

export function describeRead({
  queue,
  total,
  passed_over,
  warnings,
}: Omit<Summary, "groups" | "approximate">): string[] {
  const others = (Object.keys(PASSED_OVER) as (keyof PassedOver)[])
    .filter((kind) => passed_over[kind] > 0)
    .map((kind) => PASSED_OVER[kind](passed_over[kind]));
  const rest = others.length > 0 ? `; passed over ${others.join(", ")}` : "";
  return [
    ...warnings.map((each) => `warning: ${each}`),
    `${counted(total, "dead letter")} in ${queue}${rest}`,
  ].map(printable);
}

export function describeGroups(
  { groups, approximate }: Pick<Summary, "groups" | "approximate">,
  limit = groups.length,
): string[] {
  const shown = groups.slice(0, limit);
  const width = Math.max(...shown.map(({ count }) => digits(count).length));
  const lines = shown.flatMap((group) => {
    const lead = `${digits(group.count).padStart(width)}  ${percent(group.share).padStart(6)}  `;
    const { example, first_seen, last_seen } = group;
    const details = [
      `seen     ${first_seen ?? "?"} to ${last_seen ?? "?"}`,
      `example  ${example.id}: ${messageFor(group)}`,
      `payload  ${truncate(payloadOf(example), EXAMPLE_LENGTH)}`,
    ];
    return [lead + titleOf(group), ...details.map((line) => " ".repeat(lead.length) + line)];
  });
  if (groups.length > shown.length)
    lines.push(`and ${counted(groups.length - shown.length, "smaller group")}`);
  if (approximate)
    lines.push("There were too many groups to keep. The smallest were dropped, and counts may be too low.");
  return lines.map(printable);
}

export function describeLetter(view: LetterView): string {
  const { id, timestamp, reason, stage, contract, source, key, trace_id, headers, errors, replayed } = view;
  const { address, partition, offset, line } = source;
  const place = Object.entries({ partition, offset, line }).filter(([, value]) => value !== undefined);
  const details = [
    ["source", [address, ...place.flat()].join(" ")],
    ...Object.entries(view.params ?? {}).map(([name, value]) => ["param", `${name}=${value}`]),
    ["stage", stage ?? null],
    ["key", key],
    ["trace", trace_id],
    ...headers.map(({ name, value }) => ["header", `${name}: ${value}`]),
    ...errors.map(({ severity, message }) => [severity, message]),
    ["payload", payloadOf(view)],
  ].flatMap(([label, text]) => (text === null ? [] : `  ${label?.padEnd(7)}  ${text}`));
  const title = [id, timestamp, nameOf(contract.name, contract.version), reason, replayed && "(replayed)"];
  return [title.filter(Boolean).join("  "), ...details].map(printable).join("\n");
}

export function describeReplay(result: ReplayResult, limit: number): string[] {
  const { dry_run, replayed, changed, filtered = 0, to } = result;
  const sent = `${dry_run ? "would replay" : "replayed"} ${counted(replayed, "message")}${to && ` to ${to}`}`;
  const staying = Object.entries({
    "still failing": result.still_failing,
    "refused by the sink": result.refused,
    "that the patch failed on": result.patch_failed,
    "stored without a payload": result.truncated,
  }).flatMap(([why, count]) => (count > 0 ? `${digits(count)} ${why}` : []));
  return [
    printable(changed > 0 ? `${sent}, ${digits(changed)} of them changed` : sent),
    ...(filtered > 0 ? [`${digits(filtered)} more filtered out by the transforms`] : []),
    ...(staying.length > 0 ? [`left in the queue: ${staying.join(", ")}`] : []),
    ...describeGroups(result, limit),
  ];
}

const percent = (share: number): string => (share < 0.0005 ? "<0.1%" : `${(share * 100).toFixed(1)}%`);
const nameOf = (name?: string | null, version?: string | null): string =>
  [name, version].filter(Boolean).join("@");

function titleOf({ values }: Group): string {
  const { contract, version, path, code, rule, ...others } = values;
  const named = Object.entries(others).map(
    ([name, value]) => `${name.replace(/^header:/, "")}=${value ?? "(none)"}`,
  );
  const kind = [code, rule].filter(Boolean).join(" ");
  return [nameOf(contract, version), path, kind, ...named].filter(Boolean).join("  ") || "(none)";
}

/** The example's error that put it in the group, as near as the group's values tell. */
function messageFor({ values: { path, code, rule }, example: { errors, reason } }: Group): string {
  const alike = errors.filter(
    (error) => error.severity === "error" && (!code || error.code === code) && (!rule || error.rule === rule),
  );
  const pattern = path ? parseSteps(path) : undefined;
  const there = pattern && alike.find((error) => isAt(parseSteps(error.path) ?? [], pattern));
  return (there ?? alike[0])?.message ?? reason;
}

function payloadOf({ payload, payload_form: form, withheld }: LetterView): string {
  if (withheld) return `withheld: ${WITHHELD[withheld]}`;
  if (form === "tombstone") return "none: it is a tombstone";
  return form === "json" ? stringifyJson(payload) : `${form}: ${payload}`;
}
