// Fake ports in memory, which fail at exactly the step that a test chooses. No real broker can be made to.

import { onTestFinished } from "vitest";
import { catalogOf } from "../../src/catalog/catalog.js";
import { loadCatalog } from "../../src/catalog/load-catalog.js";
import { Judge } from "../../src/route/judge.js";
import { Route } from "../../src/route/route.js";
import { selectionFor } from "../../src/route/selection.js";
import { NO_EVENTS } from "../../src/telemetry/events.js";
import { Wakeup } from "../../src/transport/wakeup.js";
import { DEFAULT_LIMITS } from "../../src/value/limits.js";
import { message } from "../transport/stand-in-route.js";
import { folderWith } from "../weir.js";

export const POLICY = {
  contract: { name: "numbers", range: "*" },
  mode: "enforce",
  onViolation: "dlq",
  tombstones: "reject",
  versionField: undefined,
  defaultVersion: undefined,
  unknownVersionWaitMs: 0,
};

export const NUMBERS = { name: "numbers", version: "1.0.0", fields: { n: "integer" } };

export async function catalogWith(...contracts) {
  if (contracts.length === 0) return catalogOf([]);
  return loadCatalog(
    folderWith(Object.fromEntries(contracts.map((each, index) => [`${index}.json`, each]))).path,
  );
}

export async function judgeOf(policy = {}, contracts = [NUMBERS], now = Date.now()) {
  const whole = { ...POLICY, ...policy };
  return new Judge(whole, selectionFor(whole, await catalogWith(...contracts), now), DEFAULT_LIMITS);
}

/** One origin. `committed` counts what was acknowledged. It ends when drained, unless `endless`. */
export function fakeSource(values, { transaction, endless = false, positions = true, transient } = {}) {
  const changed = new Wakeup();
  const messages = values.map((value, offset) => ({
    ...(typeof value === "string" ? message(value) : value),
    position: positions ? { offset: String(offset) } : null,
  }));
  let out = false;
  const settle = (count) => {
    source.committed += count;
    out = false;
    changed.notify();
    return true;
  };
  const source = {
    committed: 0,
    outcomes: [],
    closed: 0,
    revoke: new AbortController(),
    open: async () => {},
    close: async () => void source.closed++,
    async next(signal) {
      const drained = () => source.committed === messages.length;
      while (!signal.aborted && (out || (endless && drained()))) await changed.wait(signal);
      if (signal.aborted || drained()) return undefined;
      out = true;
      source.revoke = new AbortController();
      const commit = async (outcomes) => source.outcomes.push(...outcomes) && settle(outcomes.length);
      return {
        origin: { address: "fake:in", partition: 0, transient },
        messages: messages.slice(source.committed),
        revoked: source.revoke.signal,
        begin: () => ({ transaction, commit, abort: async () => void settle(0) }),
      };
    },
  };
  return source;
}

/** `answer(text, message)` gives nothing to store a message, or `{ refuse, tooLarge }`, or throws. */
export function fakeSink(answer = () => {}) {
  const sink = {
    answer,
    stored: [],
    ids: [],
    texts: () => sink.stored.map(({ value }) => value?.toString() ?? null),
    letters: () => sink.texts().map((text) => JSON.parse(text)),
    open: async () => {},
    close: async () => {},
    async write(delivery) {
      for (const [index, each] of delivery.messages.entries()) {
        sink.ids.push(delivery.idOf(index));
        const given = await sink.answer(each.value?.toString(), each, delivery);
        if (given === "silence") return;
        if (given?.refuse) delivery.refuse(index, given.refuse, given);
        else {
          sink.stored.push(each);
          delivery.confirm(index);
        }
      }
    },
  };
  return sink;
}

/** Starts a route on fakes. `done` is its run. */
export async function startRoute(
  source,
  { to = fakeSink(), dlq = fakeSink(), format = "envelope", policy, contracts, events, ...settings } = {},
) {
  const ports = {
    source,
    to: to ? { address: "fake:out", sink: to } : undefined,
    dlq: dlq ? { address: "fake:dlq", sink: dlq, format, carriesHeaders: true } : undefined,
  };
  const route = new Route({
    name: "test",
    connect: async () => ports,
    judge: await judgeOf(policy, contracts),
    paused: false,
    untilIdle: false,
    events: { ...NO_EVENTS, ...events },
    ...settings,
  });
  const done = route.run();
  done.catch(() => {});
  onTestFinished(async () => {
    route.stop();
    route.abandon();
    await done.catch(() => {});
  });
  return { route, done, to, dlq };
}
