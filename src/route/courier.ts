import { WeirError } from "../errors/weir-error.js";
import type { RouteEvents } from "../telemetry/events.js";
import { Backoff } from "../transport/backoff.js";
import type { DeadLetterReason, Outcome } from "../value/outcome.js";
import type { Finding } from "../value/violation.js";
import { add, attempt, type Listener, type Parcel } from "./attempt.js";
import type { Blockages } from "./blockages.js";
import { type DeadLetter, DeadLetterEncoder } from "./dead-letter.js";
import { rejectedBySink, skippedByOperator } from "./findings.js";
import type { Flight } from "./flight.js";
import { Outgoing } from "./outgoing.js";
import { PendingLetter } from "./pending-letter.js";
import type { Outlet, Outlets } from "./wiring.js";

/** A dead letter takes several times the memory of its message, so a batch's are not all made together. */
const LETTERS_AT_ONCE = 500;

interface Surroundings {
  readonly route: string;
  readonly params: DeadLetter["params"];
  readonly blockages: Blockages;
  readonly events: RouteEvents;
  readonly now: () => number;
}

/** Gets each judged message into its sink or the dead-letter sink, however long that takes. */
export class Courier {
  readonly #outlets: Outlets;
  readonly #around: Surroundings;
  readonly #encoder = new DeadLetterEncoder();

  constructor(outlets: Outlets, surroundings: Surroundings) {
    this.#outlets = outlets;
    this.#around = surroundings;
  }

  /** Returns when every message is stored, or the flight's signal has fired. */
  async deliver(flight: Flight): Promise<void> {
    await this.#forward(flight);
    await this.#deadLetter(flight);
  }

  async #forward(flight: Flight): Promise<void> {
    const { to } = this.#outlets;
    let parcel: Parcel = { indexes: [], messages: [] };
    for (let index = 0; index < flight.verdicts.length; index++) {
      const { deadLetter, rewritten, outgoing } = flight.verdict(index);
      if (deadLetter !== undefined) continue;
      if (to === undefined || outgoing === null) flight.markStored(index);
      else if (rewritten) add(parcel, index, new Outgoing(flight.message(index), { value: rewritten }));
      else add(parcel, index, outgoing ?? flight.message(index));
    }
    if (to === undefined) return;
    const backoff = new Backoff();
    while (parcel.indexes.length > 0 && !flight.signal.aborted)
      parcel = await this.#writeValid(flight, to, parcel, backoff);
  }

  /** Gives what is still to be written. A message that the sink refuses becomes a dead letter. */
  async #writeValid(flight: Flight, to: Outlet, parcel: Parcel, backoff: Backoff): Promise<Parcel> {
    let deadEnd: WeirError | undefined;
    const listener = this.#listener(flight, "to", (index, cause) => {
      const finding = rejectedBySink(to.address, cause);
      if (this.#outlets.dlq) reject(flight, index, finding);
      else deadEnd ??= new WeirError("would_lose_data", `${finding.message}. The route has no dlq`);
    });
    const error = (await attempt(flight, to, parcel, listener)) ?? deadEnd;
    const isOwed = (index: number) =>
      !flight.isStored(index) && flight.verdict(index).deadLetter === undefined;
    const first = error && parcel.indexes.find(isOwed);
    if (error === undefined || first === undefined || flight.signal.aborted)
      return { indexes: [], messages: [] };

    this.#around.events.failure("to", error);
    if (this.#hold(flight, first, error, "to").skipped) {
      reject(flight, first, skippedByOperator(error.message));
      this.#around.blockages.clear(flight.batch.origin);
    } else await backoff.wait(flight.signal);
    return {
      indexes: parcel.indexes.filter(isOwed),
      messages: parcel.messages.filter((_, at) => isOwed(parcel.indexes[at] as number)),
    };
  }

  async #deadLetter(flight: Flight): Promise<void> {
    const { dlq } = this.#outlets;
    if (dlq === undefined) return;
    const pending = new Map<number, PendingLetter>();
    for (let index = 0; index < flight.verdicts.length; index++) {
      if (flight.verdict(index).deadLetter === undefined) continue;
      if (dlq.discards) flight.markStored(index);
      else pending.set(index, new PendingLetter(this.#around.now(), dlq));
      if (pending.size < LETTERS_AT_ONCE) continue;
      await this.#storeLetters(flight, dlq, pending);
      if (flight.signal.aborted) return;
    }
    if (pending.size > 0) await this.#storeLetters(flight, dlq, pending);
  }

  /** Returns when `pending` is empty, or the flight's signal has fired. */
  async #storeLetters(flight: Flight, dlq: Outlet, pending: Map<number, PendingLetter>): Promise<void> {
    const backoff = new Backoff();
    while (pending.size > 0 && !flight.signal.aborted) {
      const error = await this.#writeLetters(flight, dlq, pending);
      const [first] = pending.keys();
      if (error === undefined || first === undefined || flight.signal.aborted) continue;
      this.#around.events.failure("dlq", error);
      this.#hold(flight, first, error, "dlq");
      await backoff.wait(flight.signal);
    }
  }

  /** Takes what was stored out of `pending`. */
  async #writeLetters(
    flight: Flight,
    dlq: Outlet,
    pending: Map<number, PendingLetter>,
  ): Promise<WeirError | undefined> {
    const parcel: Parcel = { indexes: [], messages: [] };
    for (const [index, letter] of pending)
      add(parcel, index, letter.encode(this.#letterFor(flight, index, letter), this.#encoder));
    let deadEnd: WeirError | undefined;
    const listener = this.#listener(flight, "dlq", (index, cause, tooLarge) => {
      const letter = pending.get(index);
      deadEnd = letter?.refused(this.#letterFor(flight, index, letter), cause, tooLarge) ?? deadEnd;
    });
    const error = await attempt(flight, dlq, parcel, listener);
    for (const [index, letter] of pending) {
      if (!flight.isStored(index)) continue;
      pending.delete(index);
      if (letter.isTruncated)
        this.#around.events.truncated(flight.batch.origin, flight.message(index).position);
    }
    return error ?? deadEnd;
  }

  #letterFor(flight: Flight, index: number, { time }: PendingLetter): DeadLetter {
    const { route, params } = this.#around;
    const { contract, findings, view, deadLetter, stage } = flight.verdict(index);
    const { origin } = flight.batch;
    // Each of these may be a getter that cuts it out of a batch, and the id and the envelope both read it.
    const { value, key, headers, timestamp, position, properties } = flight.message(index);
    const original = { value, key, headers, timestamp, position, properties };
    return {
      id: flight.idOf(index, original),
      route,
      params,
      contract,
      reason: deadLetter as DeadLetterReason,
      stage,
      findings,
      view,
      origin,
      original,
      time,
    };
  }

  #listener(flight: Flight, role: "to" | "dlq", refused: Listener["refused"]): Listener {
    return {
      refused,
      held: (index, error, interrupt) => this.#hold(flight, index, error, role, interrupt),
      freed: () => this.#around.blockages.clear(flight.batch.origin),
    };
  }

  /** Shows the operator which message waits, and says whether they have skipped it. */
  #hold(flight: Flight, index: number, error: WeirError, role: "to" | "dlq", interrupt?: () => void) {
    return this.#around.blockages.note({
      origin: flight.batch.origin,
      position: flight.message(index).position,
      cause: error.message,
      error,
      halts: !error.retryable,
      skippable: role === "to" && this.#outlets.dlq !== undefined,
      ...(interrupt && { interrupt }),
    });
  }
}

/** A refusal counts against the last contract that passed the message. */
function reject(flight: Flight, index: number, finding: Finding): void {
  const verdict = flight.verdict(index);
  const { input, output } = verdict;
  const refused = ({ contract, findings }: Outcome): Outcome => ({
    kind: "invalid",
    contract,
    findings: [...findings, finding],
    deadLetter: "rejected_by_sink",
  });
  flight.verdicts[index] = output
    ? { ...refused(verdict), input, output: refused(output) }
    : refused(verdict);
}
