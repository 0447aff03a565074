// A route's judge, supervisor and telemetry on a clock that the test moves, with no source or sink.

import { Readings } from "../../src/quality/readings.js";
import { Controls } from "../../src/route/controls.js";
import { Supervisor } from "../../src/route/supervisor.js";
import { Log } from "../../src/telemetry/log.js";
import { Telemetry } from "../../src/telemetry/telemetry.js";
import { judgeOf, NUMBERS } from "../route/fake-ports.js";
import { message } from "../transport/stand-in-route.js";
import { sumOf } from "../weir.js";

export const START = Date.parse("2026-01-05T10:00:00Z");

export const times = (count, value) => Array.from({ length: count }, () => value);
export const good = (count) => times(count, { n: 1 });
export const bad = (count) => times(count, { n: "x" });

/** The contract `numbers`, with a window of a minute that needs 10 messages. */
export const numbers = (quality, keys) => ({
  ...NUMBERS,
  quality: { window: "1m", min_messages: 10, ...quality },
  ...keys,
});

export async function clockedRoute(contracts, { policy, canWait } = {}) {
  const route = { now: START, logs: [], changes: [] };
  const now = () => route.now;
  const log = new Log("info", now, { write: (line) => route.logs.push(JSON.parse(line)) });
  const telemetry = new Telemetry(log, now);
  const events = telemetry.forRoute("test", (change) => route.changes.push(change));
  const controls = new Controls(false);
  const supervisor = new Supervisor(controls, { events, untilIdle: false, canWait }, now);
  let judge;

  Object.assign(route, {
    controls,
    events,
    supervisor,
    async reload(contracts, policy) {
      judge = await judgeOf(policy, [contracts].flat(), route.now);
      events.contractsInForce(judge.contractsInForce(route.now), []);
      supervisor.setJudge(judge);
    },
    /** A string or null is the message's bytes. Only the first `acknowledged` are. */
    send(values, { acknowledged = values.length, timestamp = route.now, ...options } = {}) {
      const textOf = (value) => (typeof value === "object" && value !== null ? JSON.stringify(value) : value);
      const messages = values.map((value) => message(textOf(value), { timestamp, ...options }));
      route.settle(messages, acknowledged);
    },
    settle(messages, acknowledged = messages.length) {
      const readings = new Readings(messages.length);
      const verdicts = messages.map((each) => {
        readings.nextRow();
        return judge.judge(each, route.now, readings);
      });
      const batch = { origin: { address: "fake:in" }, messages };
      events.settled(batch, verdicts.slice(0, acknowledged), route.now);
      supervisor.settled(batch, verdicts.slice(0, acknowledged), readings);
    },
    /** Lets seconds pass, calling `each` before every tick. */
    pass(seconds, each = () => {}) {
      for (let second = 0; second < seconds; second++) {
        route.now += 1000;
        each(second);
        supervisor.tick(!controls.paused);
      }
    },
    report: (index = 0) => supervisor.watches[index].report(route.now),
    /** As `+max_violation_rate` for a start and `-max_violation_rate` for an end. */
    history: () => route.changes.map(({ started, breach }) => `${started ? "+" : "-"}${breach.threshold}`),
    async metrics() {
      const status = { state: "running" };
      const scraped = { name: "test", mode: judge.policy.mode, status, watches: supervisor.watches };
      return (await telemetry.render([scraped])).text;
    },
    metric: async (name, labels) => sumOf(await route.metrics(), name, labels),
  });
  await route.reload(contracts, policy);
  return route;
}
