import type { PathSegment } from "../../value/path.js";
import type { Settings } from "../schema/node.js";
import type { Complaint } from "./complaint.js";

/** A complaint about one value. Its path starts at the value that was being explained. */
export interface Fault extends Complaint {
  readonly path: readonly PathSegment[];
  readonly value: unknown;
}

/** Distinct faults, in the order found. It holds one more than the limit, which shows that there were more. */
export class Faults {
  /** Has no room, so nothing can be added to it. */
  static readonly NONE = new Faults(-1);

  readonly limit: number;
  #bySignature: Map<string, Fault> | undefined;

  constructor(limit: number) {
    this.limit = limit;
  }

  get size(): number {
    return this.#bySignature?.size ?? 0;
  }

  get overflowing(): boolean {
    return this.size > this.limit;
  }

  [Symbol.iterator](): Iterator<Fault> {
    return (this.#bySignature ?? []).values();
  }

  add(complaint: Complaint, value: unknown, path: readonly PathSegment[]): void {
    // Two schemas may demand one key, and know its type to different degrees.
    const what = complaint.shows === "absence" ? "" : `${complaint.code} ${complaint.expected}`;
    this.#put(`${path.map(step).join("")} ${what}`, { ...complaint, path, value });
  }

  /** Takes over the faults of the same value or, given a key, of one of its members. */
  include(other: Faults, key?: PathSegment): void {
    if (!other.#bySignature) return;
    for (const [signature, fault] of other.#bySignature) {
      if (key === undefined) this.#put(signature, fault);
      else this.#put(step(key) + signature, { ...fault, path: [key, ...fault.path] });
    }
  }

  /** Takes over all but those at a place that has a fault here: what could not be coerced fails only once. */
  addUnlessCovered(other: Faults): void {
    const covered = new Set([...this].map(({ path }) => path.map(step).join("")));
    for (const [signature, fault] of other.#bySignature ?? []) {
      if (covered.size === 0 || !covered.has(fault.path.map(step).join(""))) this.#put(signature, fault);
    }
  }

  /** Gives a schema's `error_message` to the faults of its value that have none yet. */
  reword(messages: Settings["error_message"] | undefined): void {
    if (messages === undefined) return;
    for (const [signature, fault] of this.#bySignature ?? []) {
      const aboutKey = fault.path.length === 1 && fault.shows !== undefined && fault.shows !== "type";
      const applies = fault.path.length === 0 || (aboutKey && typeof messages !== "string");
      const message = applies ? (fault.message ?? messageFor(messages, fault.code)) : undefined;
      if (message !== undefined) this.#bySignature?.set(signature, { ...fault, message });
    }
  }

  #put(signature: string, fault: Fault): void {
    if (this.overflowing) return;
    this.#bySignature ??= new Map();
    if (!this.#bySignature.has(signature)) this.#bySignature.set(signature, fault);
  }
}

export function messageFor(
  messages: Settings["error_message"] | undefined,
  code: string,
): string | undefined {
  return typeof messages === "string" ? messages : messages?.get(code);
}

const step = (key: PathSegment): string => (typeof key === "number" ? `[${key}]` : `.${key.length}:${key}`);
