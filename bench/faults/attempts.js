import { MISSED } from "./promises.js";

export const MOST_ATTEMPTS = 6;

/**
 * Yields the result of each `attempt(number)`, until one in which the fault bit or a promise was broken.
 * A miss that is tried again is marked `missed` and breaks nothing. A miss in the last attempt stands.
 */
export async function* untilBitten(attempt) {
  for (let number = 1; ; number++) {
    const result = await attempt(number);
    const onlyMissed = result.broken.length === 1 && result.broken[0] === MISSED;
    if (!onlyMissed || number === MOST_ATTEMPTS) return yield result;
    yield { ...result, broken: [], missed: true };
  }
}
