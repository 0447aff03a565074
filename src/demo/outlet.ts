import { randomUUID } from "node:crypto";
import type { Resolved } from "../config/addresses.js";
import { WeirError } from "../errors/weir-error.js";
import { Backoff } from "../transport/backoff.js";
import type { Message, Sink } from "../transport/ports.js";
import { untilAborted } from "../transport/until-aborted.js";
import { DEFAULT_LIMITS } from "../value/limits.js";

export interface Outlet {
  /** Messages that the sink has confirmed, and those that it refused for good. */
  readonly counts: { sent: number; refused: number };
  /** Waits out outages, until the signal fires. */
  send(messages: readonly Message[]): Promise<void>;
  close(): Promise<void>;
}

/** A sink, driven as a route drives it, for messages that come from no source. */
export async function outletTo(
  { side, endpoint }: Resolved<Sink>,
  tell: (line: string) => void,
  signal: AbortSignal,
): Promise<Outlet> {
  let lastSaid = "";
  const say = (message: string): void => {
    if (message !== lastSaid && !signal.aborted) tell(message);
    lastSaid = message;
  };
  const outage = (error: WeirError): void => say(`waiting: ${error.message}`);
  const ignore = (): void => {};
  const sink = await side.create(endpoint, {
    role: "to",
    route: "demo",
    group: "weir.demo",
    start: "earliest",
    folder: ".",
    readOnly: false,
    exactlyOnce: false,
    untilIdle: false,
    limits: DEFAULT_LIMITS,
    events: { outage, recovered: ignore, info: say, warning: say, lag: ignore },
    listen: () => ignore,
  });
  const counts = { sent: 0, refused: 0 };
  let isOpen = false;

  async function write(pending: Map<string, Message>): Promise<void> {
    if (!isOpen) await untilAborted(sink.open(), signal);
    isOpen = true;
    const ids = [...pending.keys()];
    const idOf = (index: number): string => ids[index] as string;
    await sink.write({
      origin: { address: "demo" },
      messages: [...pending.values()],
      signal,
      idOf,
      confirm(index) {
        if (pending.delete(idOf(index))) counts.sent++;
      },
      refuse(index, cause) {
        if (counts.refused === 0) say(`the first refusal: ${cause}`);
        if (pending.delete(idOf(index))) counts.refused++;
      },
    });
  }

  async function send(messages: readonly Message[]): Promise<void> {
    const pending = new Map<string, Message>(messages.map((message) => [randomUUID(), message]));
    const backoff = new Backoff();
    while (pending.size > 0 && !signal.aborted) {
      await write(pending).catch((error: unknown) => {
        if (error instanceof WeirError && error.retryable) outage(error);
        else if (!signal.aborted) throw error;
      });
      if (pending.size > 0) await backoff.wait(signal);
    }
  }

  return { counts, send, close: () => sink.close() };
}
