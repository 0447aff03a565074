import { ExactNumber } from "./exact-number.js";
import { isJsonObject } from "./json-object.js";

/** What lies deeper does not count, so a value that is very deep, or holds itself, needs no care. */
const LEVELS = 6;
const PRIME = 0x01000193;

/**
 * A quick number that is the same for equal JSON values, and seldom for others. The seed keeps a sender from
 * choosing values whose numbers crowd one bucket of a Map.
 */
export function roughHash(value: unknown, seed: number, levels = LEVELS): number {
  if (typeof value === "string") return hashText(value, seed);
  if (typeof value === "number" || typeof value === "bigint") return hashNumber(Number(value), seed);
  if (value instanceof ExactNumber) return hashNumber(value.toNumber(), seed);
  if (levels === 0) return seed;
  let hash = seed;
  if (Array.isArray(value)) {
    for (const item of value) hash = mix(hash, roughHash(item, seed, levels - 1));
  } else if (isJsonObject(value)) {
    // A sum, since the order of keys does not count.
    for (const key of Object.keys(value)) hash += roughHash(value[key], hashText(key, seed), levels - 1);
  }
  return mix(hash, value === true ? 1 : 2);
}

function hashNumber(number: number, seed: number): number {
  return (number | 0) === number ? mix(mix(seed, number), 0) : hashText(String(number), seed);
}

function hashText(text: string, seed: number): number {
  let hash = seed;
  for (let at = 0; at < text.length; at++) hash = mix(hash, text.charCodeAt(at));
  return hash;
}

function mix(hash: number, part: number): number {
  const product = Math.imul(hash ^ part, PRIME);
  return product ^ (product >>> 15);
}
