import type { PathSegment } from "../../value/path.js";
import type { Settings } from "../schema/node.js";
import type { Complaint } from "./complaint.js";

/** A complaint about one value. */
export interface Fault {
  readonly complaint: Complaint;
  readonly value: unknown;
  /** It starts at the value that was being explained. */
  readonly path: readonly PathSegment[];
  /** The contract's own words, which replace the whole message. */
  readonly message: string | undefined;
  /** The concept whose constraint it is. */
  readonly askedBy?: string | undefined;
}

/** Up to this many, comparing with each is quicker than keeping a table. */
const FEW_FAULTS = 16;

/** Distinct faults, in the order found. It holds one more than the limit, which shows that there were more. */
export class Faults {
  /** Has no room, so nothing can be added to it. */
  static readonly NONE = new Faults(-1);

  readonly limit: number;
  readonly #list: Fault[] = [];
  #signatures: Set<string> | undefined;

  constructor(limit: number) {
    this.limit = limit;
  }

  get list(): readonly Fault[] {
    return this.#list;
  }

  get size(): number {
    return this.#list.length;
  }

  get overflowing(): boolean {
    return this.size > this.limit;
  }

  /** Whether the value itself has a fault, and not only its members. */
  get blamesValue(): boolean {
    return this.#list.some(({ path }) => path.length === 0);
  }

  add(complaint: Complaint, value: unknown, path: readonly PathSegment[]): void {
    this.#put({ complaint, value, path, message: complaint.message, askedBy: undefined });
  }

  /** Takes over the faults of the same value or, given a key, of one of its members. */
  include(other: Faults, key?: PathSegment): void {
    for (const fault of other.list) {
      const { complaint, value, path, message, askedBy } = fault;
      this.#put(key === undefined ? fault : { complaint, value, path: [key, ...path], message, askedBy });
    }
  }

  /** Takes over all but those at a place that has a fault here: what could not be coerced fails only once. */
  includeElsewhere(other: Faults): void {
    const covered = this.size > 0 ? new Set(this.#list.map(placeOf)) : undefined;
    for (const fault of other.list) if (!covered?.has(placeOf(fault))) this.#put(fault);
  }

  /** Gives a schema's `error_message` to its faults that have none yet. Plain text is for the value itself. */
  reword(messages: Settings["error_message"] | undefined): void {
    if (messages === undefined) return;
    for (const [index, fault] of this.#list.entries()) {
      const { code, shows = "type" } = fault.complaint;
      const aboutMember = fault.path.length === 1 && shows !== "type" && typeof messages !== "string";
      if (fault.message !== undefined || (fault.path.length > 0 && !aboutMember)) continue;
      this.#list[index] = { ...fault, message: messageFor(messages, code) };
    }
  }

  attribute(askedBy: string | undefined): void {
    if (askedBy === undefined) return;
    for (const [index, fault] of this.#list.entries()) this.#list[index] = { ...fault, askedBy };
  }

  #put(fault: Fault): void {
    if (!this.overflowing && this.#isNew(fault)) this.#list.push(fault);
  }

  #isNew(fault: Fault): boolean {
    if (this.size === 0) return true;
    if (this.size < FEW_FAULTS) return !this.#list.some((known) => isSame(known, fault));
    this.#signatures ??= new Set(this.#list.map(signatureOf));
    return this.#signatures.size < this.#signatures.add(signatureOf(fault)).size;
  }
}

export function messageFor(
  messages: Settings["error_message"] | undefined,
  code: string,
): string | undefined {
  return typeof messages === "string" ? messages : messages?.get(code);
}

const placeOf = ({ path }: Fault): string => JSON.stringify(path);
const signatureOf = (fault: Fault): string => placeOf(fault) + grievanceOf(fault);

/** Two schemas may demand one key, and know its type to different degrees. */
function grievanceOf({ complaint: { code, expected, shows } }: Fault): string {
  return shows === "absence" ? code : `${code} ${expected}`;
}

function isSame(a: Fault, b: Fault): boolean {
  const samePlace = a.path.length === b.path.length && a.path.every((segment, at) => segment === b.path[at]);
  return samePlace && grievanceOf(a) === grievanceOf(b);
}
