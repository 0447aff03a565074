import { didYouMean } from "../errors/suggest.js";
import { WeirError } from "../errors/weir-error.js";
import { quote } from "../value/text.js";
import { type Cause, causesOf } from "./causes.js";
import type { ReadOptions } from "./filter.js";
import { Groups, type GroupValues } from "./groups.js";
import type { Letter } from "./letter.js";
import type { DeadLetterQueue } from "./queue.js";
import type { LetterView, Summary } from "./results.js";
import { scanQueue } from "./scan.js";
import { Viewer } from "./viewer.js";

const CAUSE = ["contract", "version", "path", "code", "rule"];
const NAMES = ["cause", ...CAUSE, "reason", "route"];
const HEADER = "header:";
const MAX_DIMENSIONS = 10;

export interface SummaryOptions extends ReadOptions {
  /** `cause` (the default), `contract`, `version`, `path`, `code`, `rule`, `reason`, `route` or `header:NAME`. */
  readonly by?: readonly string[] | undefined;
}

export async function summarize(queue: DeadLetterQueue, options: SummaryOptions = {}): Promise<Summary> {
  const dimensions = dimensionsOf(options.by?.length ? options.by : ["cause"]);
  const viewer = new Viewer(queue.contracts, queue.context.limits, options);
  const groups = new Groups<LetterView>();

  function membershipsOf(letter: Letter): GroupValues[] {
    const own: Record<string, string | null> = { reason: letter.reason, route: letter.route };
    for (const name of dimensions)
      if (name.startsWith(HEADER)) own[name] = viewer.header(letter, name.slice(HEADER.length));
    return causesOf(letter.contract, letter.errors, viewer.marks.of(letter.contract)).map((cause) => {
      const values: Record<string, string | null> = {};
      for (const name of dimensions) values[name] = cause[name as keyof Cause] ?? own[name] ?? null;
      return values;
    });
  }

  const report = await scanQueue(queue, options, (found) => {
    for (const { letter, replayed } of found)
      groups.add(membershipsOf(letter), letter.time, () => viewer.view(letter, replayed));
  });
  return { ...report, groups: groups.list(report.total), approximate: groups.approximate };
}

function dimensionsOf(by: readonly string[]): string[] {
  const unknown = by.find((name) => !NAMES.includes(name) && !/^header:./.test(name));
  if (unknown !== undefined) {
    const hint = didYouMean(unknown, NAMES) || ` Give ${NAMES.join(", ")} or header:NAME.`;
    throw new WeirError("invalid_input", `dead letters cannot be grouped by ${quote(unknown)}.${hint}`);
  }
  if (by.length > MAX_DIMENSIONS)
    throw new WeirError("invalid_input", `dead letters can be grouped by at most ${MAX_DIMENSIONS} things.`);
  return [...new Set(by.flatMap((name) => (name === "cause" ? CAUSE : name)))];
}
