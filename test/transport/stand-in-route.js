// Plays the route's part at a transport's ports, so that a test can take each step by hand.

import { setMaxListeners } from "node:events";
import { tmpdir } from "node:os";
import { expect, onTestFinished } from "vitest";
import { DEFAULT_LIMITS } from "../../src/value/limits.js";

export const VALID = { kind: "valid", contract: { name: "orders", version: "1.0.0" }, findings: [] };
export const ORIGIN = { address: "test:origin" };
export const NEVER = new AbortController().signal;
setMaxListeners(0, NEVER);

const bytes = (value) => (value === null ? null : Buffer.from(value));

/** A Message, from text or bytes. */
export function message(value, { key = null, headers = [], timestamp = null, properties } = {}) {
  const pairs = headers.map(([name, header]) => [name, bytes(header)]);
  return { value: bytes(value), key: bytes(key), headers: pairs, timestamp, properties };
}

/** `{"n":0}`, `{"n":1}` and so on. */
export const numbered = (count, first = 0) =>
  Array.from({ length: count }, (_, index) => message(`{"n":${first + index}}`));

export const textsOf = (messages) => messages.map(({ value }) => value?.toString() ?? null);

/** Waits for a condition, as `await eventually(() => seen.waiting).toBe(true)`. */
export const eventually = (read) => expect.poll(read, { timeout: 60_000, interval: 20 });

/** The side, endpoint and context that a route would give a transport. `seen` collects the events. */
export function wire(transport, role, place, overrides = {}) {
  const side = role === "from" ? transport.source : transport.sink;
  const endpoint = {
    scheme: transport.scheme,
    target: place.target,
    address: transport.printable?.(place.target) ?? `${transport.scheme}:${place.target}`,
    options: side.options.parse((role === "from" ? place.sourceOptions : place.sinkOptions) ?? {}),
    connection: transport.connection?.options.parse(place.connection),
  };
  const seen = { outages: [], waiting: false, infos: [], warnings: [], lag: undefined };
  const events = {
    outage: (error) => Object.assign(seen, { outages: [...seen.outages, error], waiting: true }),
    recovered: () => Object.assign(seen, { waiting: false }),
    info: (text) => seen.infos.push(text),
    warning: (text) => seen.warnings.push(text),
    lag: (_origin, lag) => Object.assign(seen, { lag }),
  };
  const context = {
    role,
    route: "test",
    group: "weir.test",
    readOnly: false,
    exactlyOnce: false,
    start: "earliest",
    untilIdle: false,
    folder: tmpdir(),
    limits: DEFAULT_LIMITS,
    events,
    listen: () => {
      throw new Error("this test has no HTTP port");
    },
    ...place.context,
    ...overrides,
  };
  return { side, endpoint, context, seen };
}

/** A source or sink, not yet open, with its events in `seen`. It is closed when the test ends, if not before. */
export async function createPort(transport, role, place, overrides) {
  const { side, endpoint, context, seen } = wire(transport, role, place, overrides);
  const port = await side.create(endpoint, context);
  const close = port.close.bind(port);
  let closing;
  onTestFinished(() => port.close());
  return Object.assign(port, { seen, close: () => (closing ??= close()) });
}

export async function openPort(transport, role, place, overrides) {
  const port = await createPort(transport, role, place, overrides);
  await port.open();
  return port;
}

/** Copies what a source hands over, as its members may be getters on a buffer that is used again. */
const copy = ({ value, key, headers, timestamp, properties, position }) => ({
  ...message(value, { key, headers, timestamp, properties }),
  position,
});

export const commitAll = (batch) => batch.begin().commit(batch.messages.map(() => VALID));

/** Takes and commits whole batches until it has `count` messages, or the source ends. */
export async function take(source, count = Number.POSITIVE_INFINITY) {
  const taken = [];
  while (taken.length < count) {
    const batch = await source.next(NEVER);
    if (batch === undefined) break;
    const messages = batch.messages.map(copy);
    if (await commitAll(batch)) taken.push(...messages);
  }
  return taken;
}

/** Aborts smaller batches until the source hands over one of at least `count` messages. */
export async function batchOf(source, count) {
  for (;;) {
    const batch = await source.next(NEVER);
    if (batch.messages.length >= count) return batch;
    await batch.begin().abort();
    await new Promise(setImmediate);
  }
}

/** A Delivery whose `answers` lists, for each message, every answer that the sink gave. */
export function deliveryOf(messages, { origin = ORIGIN, signal = NEVER } = {}) {
  const answers = messages.map(() => []);
  const holds = [];
  return {
    origin,
    messages,
    signal,
    answers,
    holds,
    held: (error) => holds.push(error),
    idOf: (index) => `id-${index}`,
    confirm: (index) => answers[index].push("confirmed"),
    refuse: (index, cause, options) => answers[index].push({ cause, tooLarge: options?.tooLarge ?? false }),
  };
}

/** Writes once, and gives the answers, flat: one for each message if the sink keeps its promise. */
export async function write(sink, messages, options) {
  const delivery = deliveryOf(messages, options);
  await sink.write(delivery);
  return delivery.answers.flat();
}
