// A sample of real traffic is a route that observes, from a source that leaves no trace.

import { Patience } from "../../repair/patience.js";
import type { Expectations } from "../../route/expectations.js";
import type { Judge } from "../../route/judge.js";
import { Route } from "../../route/route.js";
import { NO_EVENTS, type RouteEvents } from "../../telemetry/events.js";
import type { FileSourceOptions } from "../../transport/file/index.js";
import { fileSource } from "../../transport/file/sides.js";
import type { Origin, Source } from "../../transport/ports.js";
import type { Endpoint, TransportEvents } from "../../transport/transport.js";
import { counted, tell } from "../command.js";
import { flagName } from "../file-options.js";
import { lookAt, terminalEvents } from "../places.js";
import { Progress } from "../progress.js";
import { type Sample, TAP } from "./choose.js";

/** How long a tap's broker, or the registry, may be down. A look at Kafka gives up by itself. */
const PATIENCE_MS = 10_000;

export interface Sampling {
  readonly judge: Judge;
  readonly expectations: Expectations;
  readonly settled: RouteEvents["settled"];
}

/** Reads a sample through the judge. False if Ctrl-C cut it short. */
export async function takeSample(
  sample: Sample,
  { judge, expectations, settled }: Sampling,
): Promise<boolean> {
  const { address, scheme } = sample.place.endpoint;
  const progress = new Progress();
  const terminal = terminalEvents();
  const left = new Map<Origin, number>();
  const patience = new Patience(PATIENCE_MS, () => {});
  let read = 0;
  let isWhole = true;

  const info = (message: string): void => {
    progress.clear();
    tell(message);
  };
  const events: RouteEvents = {
    ...NO_EVENTS,
    lag: (origin, count) => void left.set(origin, count ?? 0),
    settled(batch, outcomes, startedAt) {
      settled(batch, outcomes, startedAt);
      read += outcomes.length;
      const total = scheme === TAP ? sample.span.last : [...left.values()].reduce((a, b) => a + b, read);
      progress.update(scheme === "file" || !total ? undefined : read / total, counted(read, "message"));
    },
    warning: (message) => info(`warning: ${message}`),
    failure(role, error) {
      progress.clear();
      terminal.outage(error);
      if (role !== "from" || scheme !== "kafka") patience.strain(error);
    },
    // A quiet tap makes no progress that could show it.
    recovered: () => patience.renew(),
  };
  const route = new Route({
    name: "sample",
    connect: async (eventsFor) => {
      // What a file source says is what it has detected, which a person should check.
      const source = await sourceFor(sample, expectations, {
        ...eventsFor("from"),
        ...(scheme === "file" && { info }),
      });
      return { source, to: undefined, dlq: undefined };
    },
    judge,
    events,
    paused: false,
    untilIdle: true,
    watchesQuality: false,
  });
  const interrupt = (): void => {
    isWhole = false;
    route.stop();
  };
  patience.lost.addEventListener("abort", () => {
    route.stop();
    route.abandon();
  });
  process.once("SIGINT", interrupt);
  try {
    await route.run();
  } finally {
    process.off("SIGINT", interrupt);
    patience.renew();
    progress.clear();
  }
  patience.lost.throwIfAborted();
  if (!isWhole) tell(`interrupted after ${counted(read, "message")} of ${address}`);
  return isWhole;
}

async function sourceFor(
  { place, span, listensMs }: Sample,
  expectations: Expectations,
  events: TransportEvents,
): Promise<Source> {
  const { side, endpoint } = place;
  const context = { ...place.context, ...expectations, events };
  if (listensMs !== undefined) {
    const tap = await side.create(endpoint, { ...context, untilIdle: false });
    return bounded(tap, endpoint.address, span.last ?? Infinity, listensMs);
  }
  if (endpoint.scheme !== "file") return lookAt({ ...place, context }, span, events);
  const contract = expectations.contracts?.[0]?.definition.wire;
  return fileSource(endpoint as Endpoint<FileSourceOptions>, {
    ...context,
    contract,
    optionName: flagName,
  });
}

/** A tap has no end, so it is given one: after `most` messages, or `listensMs` from when it is bound. */
function bounded(tap: Source, address: string, most: number, listensMs: number): Source {
  const ended = new AbortController();
  let left = most;
  let timer: NodeJS.Timeout | undefined;
  return {
    async open() {
      await tap.open();
      timer = setTimeout(() => ended.abort(), listensMs);
      const until = most === Infinity ? "" : `, or until ${counted(most, "message")}`;
      tell(`listening to ${address} for ${listensMs / 1000}s${until}. Ctrl-C ends it sooner`);
    },
    async next(signal) {
      // Its batches are of one origin, so the last is committed before the next comes.
      const batch = await tap.next(AbortSignal.any([signal, ended.signal]));
      if (batch === undefined) return undefined;
      const messages = batch.messages.slice(0, left);
      const begin = () => {
        const work = batch.begin();
        const commit: typeof work.commit = (outcomes) => {
          left -= outcomes.length;
          if (left <= 0) ended.abort();
          return work.commit(outcomes);
        };
        return { commit, abort: () => work.abort() };
      };
      return { ...batch, messages, begin };
    },
    close() {
      clearTimeout(timer);
      return tap.close();
    },
  };
}
