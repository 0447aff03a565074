// What each trial must show. docs/delivery.md says the same in words.

const MOST_MEMORY_MB = 256;
/** What a garbage-collected heap may swing by and still be flat. */
const MOST_GROWTH_MB = 24;

/** A kill at a random moment may meet a replica between two batches. That proves nothing either way. */
export const MISSED = "no work was repeated, so the fault did not bite";

/** The promises that a trial's outcome breaks, each as a phrase. */
export function brokenPromises({ fault, route }, outcome) {
  const { sent, lost, firstLost, duplicated, outOfOrder, wrong, aborted, memory } = outcome;
  if (fault.mustLose) return lost > 0 ? [] : ["the suite did not catch the loss that was planted"];
  const repeated = route.exactlyOnce ? aborted : duplicated;
  return [
    sent === 0 && "nothing was sent",
    lost > 0 && `${lost} lost, the first of them ${firstLost.join(", ")}`,
    wrong > 0 && `${wrong} changed, invented or in the wrong place`,
    duplicated > 0 && (route.exactlyOnce || fault.clean) && `${duplicated} duplicated`,
    outOfOrder > 0 && keepsOrder(fault, route) && `${outOfOrder} out of order`,
    fault.interruptsWork && !route.from.keepsNothing && !(repeated > 0) && MISSED,
    memory?.peak >= MOST_MEMORY_MB && `memory reached ${memory.peak} MB`,
    memory?.growth > MOST_GROWTH_MB && `memory grew by ${memory.growth} MB behind the stalled sink`,
  ].filter(Boolean);
}

/** Only a partition has one reader at a time. A queue's order lasts for one replica, until something fails. */
export function keepsOrder(fault, route) {
  return route.from.partitioned || (fault.clean === true && fault.replicas === 1 && !fault.addsReplicas);
}
