import { WeirError } from "../errors/weir-error.js";
import type { RouteEvents } from "../telemetry/events.js";
import { Backoff } from "../transport/backoff.js";
import type { Message } from "../transport/ports.js";
import type { DeadLetterReason } from "../value/outcome.js";
import type { Finding } from "../value/violation.js";
import { add, attempt, type Listener, type Parcel } from "./attempt.js";
import type { Blockages } from "./blockages.js";
import { type DeadLetter, encodeDeadLetter, formsFor } from "./dead-letter.js";
import { rejectedBySink, skippedByOperator } from "./findings.js";
import type { Flight } from "./flight.js";
import type { Outlets } from "./wiring.js";

interface Surroundings {
  readonly route: string;
  readonly blockages: Blockages;
  readonly events: RouteEvents;
  readonly now: () => number;
}

/** Gets each judged message into its sink or the dead-letter sink, however long that takes. */
export class Courier {
  readonly #outlets: Outlets;
  readonly #around: Surroundings;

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
      const { deadLetter, rewritten } = flight.verdict(index);
      if (deadLetter !== undefined) continue;
      if (to === undefined) flight.markStored(index);
      else
        add(parcel, index, rewritten ? withValue(flight.message(index), rewritten) : flight.message(index));
    }
    if (to === undefined) return;

    const backoff = new Backoff();
    const listener = this.#listener(flight, "to", (index, cause) =>
      reject(flight, index, rejectedBySink(to.address, cause)),
    );
    while (parcel.indexes.length > 0 && !flight.signal.aborted) {
      const { unanswered, error } = await attempt(flight, to, parcel, listener);
      parcel = unanswered;
      const first = parcel.indexes[0];
      if (error === undefined || first === undefined || flight.signal.aborted) return;
      this.#around.events.failure("to", error);
      if (this.#hold(flight, first, error, "to").skipped) {
        reject(flight, first, skippedByOperator(error.message));
        parcel = { indexes: parcel.indexes.slice(1), messages: parcel.messages.slice(1) };
        this.#around.blockages.clear(flight.batch.origin);
      } else await backoff.wait(flight.signal);
    }
  }

  async #deadLetter(flight: Flight): Promise<void> {
    const waiting = new Map<number, DeadLetter>();
    for (let index = 0; index < flight.verdicts.length; index++) {
      const reason = flight.verdict(index).deadLetter;
      if (reason !== undefined) waiting.set(index, this.#letterFor(flight, index, reason));
    }
    const backoff = new Backoff();
    const formsTried = new Map<number, number>();
    while (waiting.size > 0 && !flight.signal.aborted) {
      const error = await this.#writeLetters(flight, waiting, formsTried);
      const [first] = waiting.keys();
      if (error === undefined || first === undefined || flight.signal.aborted) continue;
      this.#around.events.failure("dlq", error);
      this.#hold(flight, first, error, "dlq");
      await backoff.wait(flight.signal);
    }
  }

  /** Takes what was stored out of `waiting`, and moves what was too large on to its next form. */
  async #writeLetters(
    flight: Flight,
    waiting: Map<number, DeadLetter>,
    formsTried: Map<number, number>,
  ): Promise<WeirError | undefined> {
    const { dlq } = this.#outlets;
    if (dlq === undefined) return nowhereToGo("the sink refused a message, and the route has no dlq");

    const parcel: Parcel = { indexes: [], messages: [] };
    const truncated = new Set<number>();
    for (const [index, letter] of waiting) {
      const form = formsFor(letter, dlq.format, dlq.carriesHeaders)[formsTried.get(index) ?? 0];
      if (form === undefined) {
        // The limit may be raised while the route waits, so the next attempt starts with the first form.
        formsTried.delete(index);
        return nowhereToGo(
          `a dead letter is too large for ${dlq.address} in every form. Raise its size limit`,
        );
      }
      if (form === "truncated") truncated.add(index);
      add(parcel, index, encodeDeadLetter(letter, form));
    }

    const notStored = new Set<number>();
    let refusal: WeirError | undefined;
    const listener = this.#listener(flight, "dlq", (index, cause, tooLarge) => {
      notStored.add(index);
      if (tooLarge) formsTried.set(index, (formsTried.get(index) ?? 0) + 1);
      else refusal ??= nowhereToGo(`${dlq.address} refused a dead letter: ${cause}`);
    });
    const { unanswered, error } = await attempt(flight, dlq, parcel, listener);
    for (const index of unanswered.indexes) notStored.add(index);
    for (const index of parcel.indexes) {
      if (notStored.has(index)) continue;
      waiting.delete(index);
      if (truncated.has(index))
        this.#around.events.truncated(flight.batch.origin, flight.message(index).position);
    }
    return error ?? refusal;
  }

  #letterFor(flight: Flight, index: number, reason: DeadLetterReason): DeadLetter {
    const { route, now } = this.#around;
    const { contract, findings } = flight.verdict(index);
    const [origin, original] = [flight.batch.origin, flight.message(index)];
    return { id: flight.idOf(index), route, contract, reason, findings, origin, original, time: now() };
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

function withValue({ key, headers, timestamp, properties }: Message, value: Buffer): Message {
  return { value, key, headers, timestamp, properties };
}

function reject(flight: Flight, index: number, finding: Finding): void {
  const { contract, findings } = flight.verdict(index);
  flight.verdicts[index] = {
    kind: "invalid",
    contract,
    findings: [...findings, finding],
    deadLetter: "rejected_by_sink",
  };
}

const nowhereToGo = (cause: string): WeirError => new WeirError("would_lose_data", cause);
