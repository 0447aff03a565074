import { setFlagsFromString } from "node:v8";

/**
 * V8 would let a busy heap grow to four times what is live before collecting it, and a container's memory is capped.
 * Less costs CPU: at 30, full collections come twice as often as at 100, and a message costs a sixth more.
 */
const GROWTH_PERCENT = { routes: 50, scan: 30 };

/** For a command that runs routes, or that scans a file or a queue once. The library leaves V8 alone. */
export function tuneHeapFor(work: keyof typeof GROWTH_PERCENT): void {
  setFlagsFromString(`--heap-growing-percent=${GROWTH_PERCENT[work]}`);
  // After a backlog V8 takes batches for long-lived, and a route that keeps up would then need a full collection each second.
  if (work === "routes") setFlagsFromString("--no-allocation-site-pretenuring");
}
