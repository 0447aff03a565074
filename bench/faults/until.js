import { setTimeout as sleep } from "node:timers/promises";

const POLL_MS = 50;
const PATIENCE_MS = 90_000;

/** Gives the first truthy answer of `check`. `what` finishes the sentence "gave up waiting until …". */
export async function until(what, check, { signal, patienceMs = PATIENCE_MS, pollMs = POLL_MS } = {}) {
  const deadline = performance.now() + patienceMs;
  for (;;) {
    signal?.throwIfAborted();
    const answer = await check();
    if (answer) return answer;
    if (performance.now() > deadline) throw new Error(`gave up waiting until ${what}`);
    await sleep(pollMs);
  }
}

/** For a promise that may never settle. */
export async function within(milliseconds, what, promise) {
  const settled = new AbortController();
  const late = sleep(milliseconds, undefined, { signal: settled.signal }).then(() => {
    throw new Error(`gave up waiting until ${what}`);
  });
  return Promise.race([promise, late]).finally(() => settled.abort());
}
