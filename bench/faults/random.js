import { createHash } from "node:crypto";

/** Choices that follow from the seed alone. */
export function seededRandom(seed) {
  let draws = 0;
  const fraction = () => createHash("sha256").update(`${seed} ${draws++}`).digest().readUInt32BE() / 2 ** 32;
  const below = (limit) => Math.floor(fraction() * limit);
  return { below, pick: (items) => items[below(items.length)] };
}
