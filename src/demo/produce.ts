import type { Resolved } from "../config/addresses.js";
import { WeirError } from "../errors/weir-error.js";
import type { Message, Sink } from "../transport/ports.js";
import { outletTo } from "./outlet.js";
import { type Pace, ticks } from "./pace.js";

/** How long the last orders may take to be confirmed, once it is time to stop. */
const FINISHING_MS = 3000;

interface Run {
  readonly pace: Pace;
  readonly stop: AbortController;
  readonly tell: (line: string) => void;
}

/** Plays only the producer. Each target gets orders of its own, so that its outage holds up no other. */
export async function produce(targets: readonly Resolved<Sink>[], run: Run): Promise<void> {
  const giveUp = new AbortController();
  run.stop.signal.addEventListener("abort", () => setTimeout(() => giveUp.abort(), FINISHING_MS).unref());
  const results = await Promise.allSettled(
    targets.map((target) => feed(target, run, giveUp.signal).finally(() => run.stop.abort())),
  );
  for (const result of results) if (result.status === "rejected") throw result.reason;
}

async function feed(target: Resolved<Sink>, { pace, stop, tell }: Run, giveUp: AbortSignal): Promise<void> {
  const { address } = target.endpoint;
  const outlet = await outletTo(target, (line) => tell(`${address}: ${line}`), giveUp);
  let told = "";
  let made = 0;
  try {
    for await (const { story, orders } of ticks(pace, stop.signal)) {
      if (story !== told) tell(`${address}: ${story}`);
      told = story;
      made += orders.length;
      await outlet.send(orders.map(messageOf));
    }
  } finally {
    await outlet.close();
  }
  const { sent, refused } = outlet.counts;
  tell(`${address}: sent ${sent}, refused ${refused}`);
  if (made > sent + refused) {
    throw new WeirError("unavailable", `${address} gave no answer for the last ${made - sent - refused}.`);
  }
}

function messageOf(order: string): Message {
  const properties = { content_type: "application/json" };
  return { key: null, value: Buffer.from(order), headers: [], timestamp: Date.now(), properties };
}
