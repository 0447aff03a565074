import { WeirError } from "../errors/weir-error.js";
import type { ReadOptions } from "./filter.js";
import type { DeadLetterQueue } from "./queue.js";
import type { LetterView, Page, Summary } from "./results.js";
import { type Found, scanQueue } from "./scan.js";
import { Viewer } from "./viewer.js";

export const MAX_PAGE = 1000;
const DEFAULT_PAGE = 20;

export interface ListOptions extends ReadOptions {
  /** 20 if left out. */
  readonly limit?: number | undefined;
  /** The `next` of the page before. */
  readonly cursor?: string | undefined;
}

/** A place in the order of pages. It holds while the queue grows, shrinks or is shuffled. */
interface Rank {
  readonly time: number;
  /** Its line or offset, since a batch's messages are rejected within one millisecond. */
  readonly place: number;
  readonly id: string;
}

const rankOf = ({ letter: { time, source, id } }: Found): Rank => ({
  time: time ?? 0,
  place: source.line ?? (/^\d{1,20}$/.test(source.offset ?? "") ? Number(source.offset) : 0),
  id,
});
const newestFirst = (a: Rank, b: Rank): number =>
  b.time - a.time || b.place - a.place || Number(a.id < b.id) - Number(a.id > b.id);

const viewerOf = ({ contracts, context }: DeadLetterQueue, { showPii }: ReadOptions): Viewer =>
  new Viewer(contracts, context.limits, { showPii, whole: true });

/** Each page reads the whole queue, since no system keeps it in this order. */
export async function listDeadLetters(queue: DeadLetterQueue, options: ListOptions = {}): Promise<Page> {
  const { limit = DEFAULT_PAGE, cursor } = options;
  if (!Number.isInteger(limit) || limit < 1 || limit > MAX_PAGE)
    throw new WeirError("invalid_input", `the limit must be a whole number from 1 to ${MAX_PAGE}.`);
  const after = cursor === undefined ? undefined : readCursor(cursor);
  const viewer = viewerOf(queue, options);
  let kept: (Rank & { readonly view: LetterView })[] = [];
  let candidates = 0;

  const report = await scanQueue(queue, options, (found) => {
    const ranked = found
      .map((each) => ({ ...rankOf(each), each }))
      .filter((rank) => after === undefined || newestFirst(after, rank) < 0);
    candidates += ranked.length;
    // A view is small, where a dead letter may keep the whole batch that it came in alive.
    kept = [...kept, ...ranked]
      .sort(newestFirst)
      .slice(0, limit)
      .map((rank) =>
        "view" in rank
          ? rank
          : {
              time: rank.time,
              place: rank.place,
              id: rank.id,
              view: viewer.view(rank.each.letter, rank.each.replayed),
            },
      );
  });
  const last = candidates > limit ? kept.at(-1) : undefined;
  const next = last ? Buffer.from(`${last.time} ${last.place} ${last.id}`).toString("base64url") : null;
  return { ...report, dead_letters: kept.map(({ view }) => view), next };
}

/** All of them, in the queue's own order. The next are read when `visit` has resolved. */
export function streamDeadLetters(
  queue: DeadLetterQueue,
  options: ReadOptions,
  visit: (views: readonly LetterView[]) => Promise<unknown>,
): Promise<Omit<Summary, "groups" | "approximate">> {
  const viewer = viewerOf(queue, options);
  return scanQueue(queue, options, async (found) => {
    await visit(found.map(({ letter, replayed }) => viewer.view(letter, replayed)));
  });
}

/** Replayed or not. */
export async function findDeadLetter(
  queue: DeadLetterQueue,
  id: string,
  options: Pick<ReadOptions, "showPii" | "signal"> = {},
): Promise<LetterView | undefined> {
  let view: LetterView | undefined;
  await scanQueue(queue, { ...options, filter: { ids: [id] }, includeReplayed: true }, ([first]) => {
    view ??= first && viewerOf(queue, options).view(first.letter, first.replayed);
    // A quorum queue puts what was read behind the rest, so it keeps its order only if it is read whole.
    return view && queue.endpoint.scheme !== "rabbitmq" && "enough";
  });
  return view;
}

function readCursor(cursor: string): Rank {
  const [, time, place, id] = /^(\S+) (\d+) (.+)$/s.exec(Buffer.from(cursor, "base64url").toString()) ?? [];
  if (id === undefined || !Number.isFinite(Number(time)))
    throw new WeirError("invalid_input", "the cursor is not one that a page gave.");
  return { time: Number(time), place: Number(place), id };
}
