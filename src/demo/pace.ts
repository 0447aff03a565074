import { sleep } from "../transport/backoff.js";
import { nextOrder, phaseAt } from "./traffic.js";

const TICKS_PER_SECOND = 5;

export interface Pace {
  /** Orders a second. */
  readonly rate: number;
  readonly phaseSeconds: number;
}

export interface Tick {
  readonly story: string;
  readonly orders: readonly string[];
  readonly endsSecond: boolean;
}

/** Orders at a steady rate until `stop` fires. A slow reader slows it down, and gets no burst afterwards. */
export async function* ticks({ rate, phaseSeconds }: Pace, stop: AbortSignal): AsyncGenerator<Tick> {
  const dueBefore = (tick: number): number => Math.ceil((tick * rate) / TICKS_PER_SECOND);
  for (let tick = 0; !stop.aborted; tick++) {
    const nextAt = performance.now() + 1000 / TICKS_PER_SECOND;
    const phase = phaseAt(tick / TICKS_PER_SECOND, phaseSeconds);
    const length = dueBefore(tick + 1) - dueBefore(tick);
    const orders = Array.from({ length }, () => nextOrder(phase, Math.random, Date.now()));
    yield { story: phase.story, orders, endsSecond: (tick + 1) % TICKS_PER_SECOND === 0 };
    await sleep(Math.max(0, nextAt - performance.now()), stop);
  }
}
