import type { MessageContext } from "../value/message-context.js";
import { MAX_STEPS } from "./limits.js";
import { Fault } from "./rule-error.js";

/** A variable of a compiled rule: the item that a loop has reached, or a value that is worked out once. */
export class Cursor {
  item: unknown = undefined;
  index = 0;
  /** Set while the loop runs and left set if it stops early, so that a violation can name the item. */
  array: readonly unknown[] | undefined = undefined;
}

/** Undefined for one that is declared and not yet set: the expression can be checked, but not run. */
export type Params = Readonly<Record<string, string | undefined>>;

/** What a rule sees of the message in hand. Each rule has one and reuses it, so a check allocates none. */
export class Frame {
  message: unknown = undefined;
  context: MessageContext | undefined = undefined;
  /** Undefined in a contract. */
  readonly params: Params | undefined;
  readonly #clock: () => number;
  readonly #cursors: Cursor[] = [];
  #now: number | undefined = undefined;
  #steps = 0;

  constructor(clock: () => number, params?: Params) {
    this.#clock = clock;
    this.params = params;
  }

  /** In microseconds, and the same throughout one check. */
  get now(): number {
    this.#now ??= Math.round(this.#clock() * 1000);
    return this.#now;
  }

  newCursor(): Cursor {
    const cursor = new Cursor();
    this.#cursors.push(cursor);
    return cursor;
  }

  spend(steps: number): void {
    this.#steps += steps;
    if (this.exhausted) throw new Fault(`it visits more than ${MAX_STEPS.toLocaleString("en")} items`);
  }

  get exhausted(): boolean {
    return this.#steps > MAX_STEPS;
  }

  clear(): void {
    this.message = this.context = this.#now = undefined;
    this.#steps = 0;
    for (const cursor of this.#cursors) cursor.item = cursor.array = undefined;
  }
}
