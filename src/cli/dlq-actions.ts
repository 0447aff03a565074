import { WeirError } from "../errors/weir-error.js";
import { printable } from "../evolution/diff/report/text.js";
import type { ReadOptions } from "../repair/filter.js";
import { listDeadLetters, streamDeadLetters } from "../repair/list.js";
import { loadPatch } from "../repair/patch.js";
import type { LetterView, ReplayProgress } from "../repair/results.js";
import { summarize } from "../repair/summary.js";
import { counted, type ExitStatus, say, tell } from "./command.js";
import type { DlqFlags, ListFlags, ReplayFlags, SummaryFlags } from "./dlq.js";
import { filterOf, queueFor } from "./dlq-queue.js";
import { describeGroups, describeLetter, describeRead, describeReplay, jsonLine } from "./dlq-report.js";
import { Progress } from "./progress.js";

const GROUPS_SHOWN = 20;

export async function runSummary(flags: SummaryFlags): Promise<ExitStatus> {
  const limit = countOf(flags.limit) ?? (flags.json ? undefined : GROUPS_SHOWN);
  const by = flags.by?.flatMap((each) => each.split(","));
  const summary = await reading(flags, async (options) =>
    summarize(await queueFor(flags, false), { ...options, by }),
  );
  if (flags.json) say(jsonLine({ ...summary, groups: summary.groups.slice(0, limit) }));
  else for (const line of describeGroups(summary, limit)) say(line);
  tellRead(summary);
  return 0;
}

export async function runList(flags: ListFlags): Promise<ExitStatus> {
  const limit = countOf(flags.limit);
  const print = (views: readonly LetterView[]) => {
    const text = views.map((view) => `${flags.json ? jsonLine(view) : describeLetter(view)}\n`).join("");
    return new Promise((done) => process.stdout.write(text, done));
  };
  const queue = await queueFor(flags, false);
  if (flags.all) {
    // A bar would be drawn into the list.
    tellRead(
      await reading(flags, (options) =>
        streamDeadLetters(queue, { ...options, onProgress: undefined }, print),
      ),
    );
    return 0;
  }
  const page = await reading(flags, (options) => listDeadLetters(queue, { ...options, limit }));
  await print(page.dead_letters);
  tellRead(page);
  if (page.next !== null)
    tell(`These are the newest ${page.dead_letters.length}. --limit or --all shows more.`);
  return 0;
}

export async function runReplay(flags: ReplayFlags): Promise<ExitStatus> {
  const { dryRun, force, includeReplayed, showPii, contractVersion: versions } = flags;
  const rate = flags.rate === undefined ? undefined : Number(flags.rate);
  const filter = filterOf(flags);
  const [{ replay }, queue] = await Promise.all([import("../repair/replay.js"), queueFor(flags, true)]);
  const patch = flags.patch === undefined ? undefined : await loadPatch(flags.patch);

  const stop = new AbortController();
  // A second signal ends the process at once, which loses nothing either.
  for (const name of ["SIGINT", "SIGTERM"]) process.once(name, () => stop.abort());
  const bar = new Progress();
  let last: ReplayProgress | undefined;
  const onProgress = (progress: ReplayProgress): void => {
    if (progress.waiting !== null && progress.waiting !== last?.waiting) {
      bar.clear();
      tell(`waiting: ${printable(progress.waiting)}`);
    }
    last = progress;
    bar.update(
      progress.done ?? undefined,
      `${progress.replayed} replayed, ${progress.still_failing} still failing`,
    );
  };
  const options = { filter, versions, dryRun, rate, force, includeReplayed, patch, showPii, onProgress };
  const result = await replay(queue, { ...options, signal: stop.signal }).catch((error: unknown) => {
    bar.clear();
    if (last?.replayed && !dryRun)
      tell(`${counted(last.replayed, "message")} had been replayed before this:`);
    throw error;
  });
  bar.clear();

  const output = result.to === "file:-" && !dryRun ? tell : say;
  for (const line of flags.json ? [jsonLine(result)] : describeReplay(result, GROUPS_SHOWN)) output(line);
  tellRead(result);
  if (result.stopped) throw new WeirError("unavailable", "stopped by a signal. Run it again for the rest.");
  return result.replayed + (result.filtered ?? 0) < result.total ? 1 : 0;
}

async function reading<Result>(
  flags: DlqFlags,
  read: (options: ReadOptions) => Promise<Result>,
): Promise<Result> {
  const { includeReplayed, showPii } = flags;
  const bar = new Progress();
  const onProgress = (done: number | null, found: number) =>
    bar.update(done ?? undefined, counted(found, "dead letter"));
  try {
    return await read({ filter: filterOf(flags), includeReplayed, showPii, onProgress });
  } finally {
    bar.clear();
  }
}

function tellRead(result: Parameters<typeof describeRead>[0]): void {
  for (const line of describeRead(result)) tell(line);
}

function countOf(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new WeirError("invalid_config", "--limit must be a whole number above 0.");
}
