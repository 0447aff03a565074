import { compareNumbers, ExactNumber, isInteger, isNumeric } from "./exact-number.js";
import { Fingerprints } from "./fingerprints.js";
import { type Container, isContainer } from "./json-object.js";
import { roughHash } from "./rough-hash.js";

export { isJsonObject, setOwn } from "./json-object.js";

/** Up to this many items, comparing each pair is quicker than building a table. */
const FEW_ITEMS = 12;
/** Past this many arrays and objects, a walk takes care not to go round in a circle. */
const MANY_CONTAINERS = 1000;

/** JSON's name for a value's type, with `integer` for a whole number; JavaScript's for what JSON lacks. */
export function jsonTypeOf(value: unknown): string {
  if (value === null) return "null";
  if (isNumeric(value)) return isInteger(value) ? "integer" : "number";
  if (typeof value === "number") return String(value);
  if (typeof value !== "object") return typeof value;
  if (Array.isArray(value)) return "array";
  return isContainer(value) ? "object" : Object.prototype.toString.call(value).slice("[object ".length, -1);
}

/** Numbers are equal by value, and the order of keys does not count. */
export function jsonEqual(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (!isContainer(a) || !isContainer(b)) return scalarsEqual(a, b);

  const pending: [Container, Container][] = [[a, b]];
  let compared: Map<Container, Set<Container>> | undefined;
  let steps = 0;
  for (let pair = pending.pop(); pair !== undefined; pair = pending.pop()) {
    const [left, right] = pair;
    if (++steps > MANY_CONTAINERS) {
      compared ??= new Map();
      const partners = compared.get(left) ?? new Set();
      if (partners.has(right)) continue;
      compared.set(left, partners.add(right));
    }
    if (!membersMatch(left, right, pending)) return false;
  }
  return true;
}

function scalarsEqual(a: unknown, b: unknown): boolean {
  return isNumeric(a) && isNumeric(b) && compareNumbers(a, b) === 0;
}

/** Compares one level, and leaves what is nested in `pending`. */
function membersMatch(left: Container, right: Container, pending: [Container, Container][]): boolean {
  const match = (a: unknown, b: unknown): boolean => {
    if (a === b) return true;
    if (!isContainer(a) || !isContainer(b)) return scalarsEqual(a, b);
    pending.push([a, b]);
    return true;
  };
  if (Array.isArray(left)) {
    return Array.isArray(right) && left.length === right.length && left.every((a, at) => match(a, right[at]));
  }
  if (Array.isArray(right)) return false;
  const keys = Object.keys(left);
  return (
    keys.every((key) => Object.hasOwn(right, key) && match(left[key], right[key])) &&
    keys.length === Object.keys(right).length
  );
}

/** The indexes of the first item that repeats an earlier one: the earlier, then the repeat. */
export function firstDuplicate(items: readonly unknown[]): [number, number] | undefined {
  if (items.length <= FEW_ITEMS) {
    for (let later = 1; later < items.length; later++) {
      for (let earlier = 0; earlier < later; earlier++) {
        if (jsonEqual(items[earlier], items[later])) return [earlier, later];
      }
    }
    return undefined;
  }
  const fingerprints = new Fingerprints();
  const firstAt = new Map<string, number>();
  for (const later of lookalikes(items)) {
    const fingerprint = fingerprints.of(items[later]);
    const earlier = firstAt.get(fingerprint);
    if (earlier !== undefined) return [earlier, later];
    firstAt.set(fingerprint, later);
  }
  return undefined;
}

/** The indexes of the items that may have an equal. Only these need a fingerprint, which costs far more. */
function lookalikes(items: readonly unknown[]): number[] {
  const seed = (Math.random() * 2 ** 32) | 0;
  const firstAt = new Map<number, number>();
  const found = new Set<number>();
  for (let later = 0; later < items.length; later++) {
    const hash = roughHash(items[later], seed);
    const earlier = firstAt.get(hash);
    if (earlier === undefined) firstAt.set(hash, later);
    else found.add(earlier).add(later);
  }
  return [...found].sort((a, b) => a - b);
}

/** A scalar has depth 0, and `[[]]` has depth 2. A value that holds itself exceeds any depth. */
export function exceedsDepth(value: unknown, maxDepth: number): boolean {
  if (!nests(value)) return false;
  const pending: object[] = [value];
  const depths = [1];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const depth = depths.pop() ?? 0;
    if (depth > maxDepth) return true;
    for (const member of Array.isArray(next) ? next : Object.values(next)) {
      if (!nests(member)) continue;
      pending.push(member);
      depths.push(depth + 1);
    }
  }
  return false;
}

function nests(value: unknown): value is object {
  return (
    typeof value === "object" &&
    value !== null &&
    !(value instanceof ExactNumber) &&
    !ArrayBuffer.isView(value)
  );
}
