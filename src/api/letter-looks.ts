// Reads a route's or a pipeline's dead letters. Nothing here passes on `showPii`: that exists on the command line only.

import type { z } from "zod";
import type { DeadLetterQueue } from "../repair/queue.js";
import { causeOf, filterOf, letterOf, openLetter } from "./letters.js";
import { Refusal } from "./problem.js";
import type { Services } from "./services.js";
import type { Page } from "./shapes/basics.js";
import type { Letter, LetterSummary, letterQuery, OpenedLetter } from "./shapes/dead-letters.js";

export const MOST_CAUSES = 200;

export const LOOKING = { method: "GET", role: "read", refusals: ["conflict", "invalid_input"] } as const;

export async function summaryOf(
  queue: DeadLetterQueue,
  signal: AbortSignal,
  { scans }: Services,
): Promise<LetterSummary> {
  const { summarize } = await import("../repair/summary.js");
  const found = await scans.run(signal, (signal) => summarize(queue, { signal }));
  return {
    ...{ address: found.queue, total: found.total, warnings: found.warnings },
    complete: !found.approximate && found.groups.length <= MOST_CAUSES,
    causes: found.groups.slice(0, MOST_CAUSES).map(causeOf),
  };
}

export async function lettersIn(
  queue: DeadLetterQueue,
  { cause, limit, cursor }: z.output<typeof letterQuery>,
  signal: AbortSignal,
  { scans }: Services,
): Promise<Page<Letter>> {
  const options = { filter: filterOf(cause), limit, cursor };
  const { listDeadLetters } = await import("../repair/list.js");
  const page = await scans.run(signal, (signal) => listDeadLetters(queue, { ...options, signal }));
  return { items: page.dead_letters.map(letterOf), next: page.next };
}

export async function letterIn(
  queue: DeadLetterQueue,
  id: string,
  signal: AbortSignal,
  { scans }: Services,
): Promise<OpenedLetter> {
  const { findDeadLetter } = await import("../repair/list.js");
  const found = await scans.run(signal, (signal) => findDeadLetter(queue, id, { signal }));
  if (!found) throw new Refusal("not_found", `${queue.route} has no dead letter with this id`);
  return openLetter(found);
}
