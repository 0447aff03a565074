import { WeirError } from "../../../errors/weir-error.js";
import type { Consumer } from "./consumer.js";
import { EARLIEST, LATEST, offsetsAt } from "./offsets.js";
import type { Partition, Reading } from "./partition.js";

/** The log does not have the next offset. Most clients reset it in silence; Weir halts unless told to go on. */
export async function handleOutOfRange(
  { cluster, options, context }: Consumer,
  partition: Partition,
  reading: Reading,
): Promise<void> {
  const bound = async (which: number) =>
    (await offsetsAt(cluster, [partition], which, false)).get(partition.key) ?? 0n;
  const [earliest, latest] = [await bound(EARLIEST), await bound(LATEST)];
  const wanted = reading.backlog.fetchOffset;
  if (wanted >= earliest && wanted <= latest) return;

  if (!reading.isFresh) {
    const missed = earliest - wanted;
    const what =
      wanted < earliest
        ? `${partition.key} was deleted up to offset ${earliest} before this route read it, which misses ${missed} message${missed === 1n ? "" : "s"}`
        : `${partition.key} ends at offset ${latest}, before this route's ${wanted}: the topic was recreated or cut short`;
    if (options.on_missed === "halt") {
      const remedy = `To go on from offset ${earliest}, set on_missed: continue on its source.`;
      throw new WeirError("would_lose_data", `${what}. ${remedy}`);
    }
    context.events.warning(`${what}. Going on from offset ${earliest}`);
  }
  partition.jumpTo(reading, earliest);
  if (!reading.isFresh) await reading.ledger.commit(earliest);
}
