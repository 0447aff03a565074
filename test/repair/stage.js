// A route in this process, whose dead letters a test then reads and replays.

import { checkConfig } from "../../src/config/config.js";
import { judgesFor, loadContracts } from "../../src/config/judges.js";
import { documentOf } from "../../src/document/document.js";
import { queueOf } from "../../src/repair/queue.js";
import { expectationsOf } from "../../src/route/expectations.js";
import { Route } from "../../src/route/route.js";
import { connectorFor } from "../../src/route/wiring.js";
import { NO_EVENTS } from "../../src/telemetry/events.js";
import { fakeSource } from "../route/fake-ports.js";
import { message } from "../transport/stand-in-route.js";
import { folderWith } from "../weir.js";

export const numbers = (version, n = {}, properties = {}, rest = {}) => ({
  name: "numbers",
  version,
  schema: { type: "object", required: ["n"], properties: { n: { type: "integer", ...n }, ...properties } },
  ...rest,
});
export const STRICT = numbers("1.0.0", { minimum: 0 });
/** Mends a number that was sent as a string. */
export const COERCING = numbers("1.1.0", { minimum: 0, coercion: "coerce_to_integer" });
/** Takes negative numbers too. */
export const LENIENT = numbers("1.2.0", { coercion: "coerce_to_integer" });

export const quoted = (count) => Array.from({ length: count }, (_, n) => `{"n":"${n}"}`);
export const plain = (count) => Array.from({ length: count }, (_, n) => `{"n":${n}}`);

/** The addresses that a test leaves out are never connected to, except the dlq, which is a file. */
export function stage({ route = {}, contracts = [STRICT], ...sections } = {}) {
  const value = {
    kafka: { brokers: ["127.0.0.1:1"] },
    ...sections,
    routes: [
      { name: "r", contract: "numbers", from: "kafka:in", to: "kafka:out", dlq: "file:dlq.jsonl", ...route },
    ],
  };
  const folder = folderWith({ "weir.yaml": value });
  const add = (contract) => folder.write(`contracts/${contract.name}/${contract.version}.json`, contract);
  contracts.forEach(add);
  const config = checkConfig(value, documentOf(value, "weir.yaml"), folder.path);
  const [{ wiring, policy }] = config.routes;

  /** Runs the route until it is idle: on its own source, or on a fake one that has these messages. */
  async function run(messages) {
    const judge = judgesFor(config, await loadContracts(config), Date.now()).get("r");
    const fake = (attachment, port) => ({ ...attachment, side: { create: async () => port } });
    const ports = messages
      ? { ...wiring, from: fake(wiring.from, fakeSource(messages)), to: fake(wiring.to, fakeSink()) }
      : wiring;
    const process = { ...expectationsOf(judge, Date.now()), untilIdle: true, listen: () => () => {} };
    const connect = connectorFor(ports, process);
    await new Route({ name: "r", connect, judge, events: NO_EVENTS, paused: false, untilIdle: true }).run();
  }

  /** With the contracts as they are now. A `sink` takes the place of the route's. */
  async function queue(sink) {
    const catalog = await loadContracts(config);
    const real = queueOf(wiring, { policy, catalog, registry: config.registry?.schemas });
    const endpoint = { scheme: "fake", target: "sink", address: "fake:sink" };
    return sink ? { ...real, to: { endpoint, side: { create: async () => sink } } } : real;
  }
  return { folder, add, run, queue };
}

/** Keeps what it confirms. `answer(message)` may give a cause to refuse it with, or throw. */
export function fakeSink(answer = () => undefined) {
  const stored = [];
  return {
    stored,
    texts: () => stored.map(({ value }) => value?.toString() ?? null),
    open: async () => {},
    close: async () => {},
    async write({ messages, confirm, refuse, idOf }) {
      for (const [index, each] of messages.entries()) {
        const cause = await answer(each);
        if (cause) refuse(index, cause);
        else {
          stored.push({ ...message(each.value, each), id: idOf(index) });
          confirm(index);
        }
      }
    },
  };
}

export const headersOf = ({ headers }) => headers.map(([name, value]) => [name, value?.toString() ?? null]);
