import { WeirError } from "../errors/weir-error.js";
import type { Message, Origin } from "../transport/ports.js";
import type { Flight } from "./flight.js";
import { Outgoing } from "./outgoing.js";
import type { Outlet } from "./wiring.js";

/** What is on its way to one sink: `messages[n]` stands for the flight's message `indexes[n]`. */
export interface Parcel {
  readonly indexes: number[];
  readonly messages: Message[];
}

export function add(parcel: Parcel, index: number, message: Message): void {
  parcel.indexes.push(index);
  parcel.messages.push(message);
}

/** Each index is the flight's. */
export interface Listener {
  refused(index: number, cause: string, tooLarge: boolean): void;
  /** The sink is waiting out a failure inside the write, which `interrupt` ends. */
  held(index: number, error: WeirError, interrupt: () => void): void;
  /** The sink has answered for the message that held it. */
  freed(): void;
}

/** One write. Gives the reason if the sink left any message without an answer. */
export async function attempt(
  flight: Flight,
  { address, sink }: Outlet,
  { indexes, messages }: Parcel,
  listener: Listener,
): Promise<WeirError | undefined> {
  const answered = new Uint8Array(indexes.length);
  const indexAt = (at: number): number => indexes[at] as number;
  const stop = new AbortController();
  const interrupt = (): void => stop.abort();
  let heldAt = -1;
  let error: WeirError | undefined;
  const answer = (at: number): number => {
    answered[at] = 1;
    if (at === heldAt) listener.freed();
    return indexAt(at);
  };

  flight.signal.addEventListener("abort", interrupt);
  try {
    await sink.write({
      origin: originOf(flight.batch.origin, messages),
      messages,
      transaction: flight.work.transaction,
      signal: stop.signal,
      idOf: (at) => flight.idOf(indexAt(at)),
      confirm: (at) => flight.markStored(answer(at)),
      refuse: (at, cause, options) => listener.refused(answer(at), cause, options?.tooLarge ?? false),
      held(cause) {
        error = cause;
        heldAt = answered.indexOf(0);
        flight.markAttempt();
        if (heldAt >= 0) listener.held(indexAt(heldAt), cause, interrupt);
      },
    });
  } catch (thrown) {
    if (!(thrown instanceof WeirError)) throw thrown;
    // An interrupted write says only that it was interrupted.
    error = stop.signal.aborted ? (error ?? thrown) : thrown;
  } finally {
    flight.signal.removeEventListener("abort", interrupt);
  }
  flight.markAttempt();

  if (!answered.includes(0)) return undefined;
  // Silence is not a confirmation.
  return error ?? new WeirError("unavailable", `${address} gave no answer for a message`);
}

/** A sink would write the source's columns, of which transforms may have left none. */
function originOf(origin: Origin, messages: readonly Message[]): Origin {
  if (!origin.columns || !messages.some((each) => each instanceof Outgoing && each.isReshaped)) return origin;
  const { columns: _stale, ...rest } = origin;
  return rest;
}
