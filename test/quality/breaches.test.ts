import { describe, expect, it } from "vitest";
import { bad, clockedRoute, good, numbers, START, times } from "./clocked-route.js";

const RATE = { max_violation_rate: 0.1 };
const PAUSE = { ...RATE, on_breach: "pause" };

describe("a breach", () => {
  it("needs min_messages, so one bad message in a quiet minute is none", async () => {
    const route = await clockedRoute(numbers(RATE));
    route.send(bad(9));
    route.pass(5);
    expect(route.history()).toEqual([]);
    route.send(good(1));
    expect(route.history()).toEqual(["+max_violation_rate"]);
  });

  it("of a rule needs min_messages that the rule decided", async () => {
    const rules = [{ name: "small", sql: "n < 5", severity: "warning", mostly: 0.9 }];
    const route = await clockedRoute(numbers({}, { fields: { n: "integer?" }, rules }));
    route.send([...times(1000, {}), ...times(9, { n: 7 })]);
    expect(route.history()).toEqual([]);
    route.send([{ n: 1 }]);
    expect(route.report().breaches).toEqual([{ threshold: "mostly", rule: "small", limit: 0.9, value: 0.1 }]);
  });

  it.each([
    ["max_violation_rate", 0.43],
    ["max_violations", 43],
    ["min_score", 57],
  ])("of %s starts past the limit, not at it", async (threshold, limit) => {
    const route = await clockedRoute(numbers({ [threshold]: limit }));
    route.send([...good(57), ...bad(43)]);
    expect(route.history()).toEqual([]);
    route.send(bad(1));
    expect(route.history()).toEqual([`+${threshold}`]);
  });

  it("of max_violations ignores min_messages", async () => {
    const route = await clockedRoute(numbers({ max_violations: 0 }));
    route.send(bad(1));
    expect(route.history()).toEqual(["+max_violations"]);
  });

  it("shows in the log and the metrics, from its start to its end", async () => {
    const route = await clockedRoute(numbers({ min_completeness: 0.9 }, { owner: "data" }));
    const breached = () => route.metric("weir_quality_breached", { threshold: "min_completeness" });
    expect(await breached()).toBe(0);
    route.send([...good(8), {}, {}]);
    route.pass(118);
    expect(await breached()).toBe(1);
    route.pass(1);
    expect(await breached()).toBe(0);
    expect(route.logs.filter(({ msg }) => msg.startsWith("breach"))).toMatchObject([
      {
        level: "warn",
        msg: "breach started: completeness is 80%, below its limit of 90%",
        ...{ route: "test", contract: "numbers", team: "data", threshold: "min_completeness", value: 0.8 },
        violations: [{ code: "required", path: "n", count: 2 }],
      },
      { level: "info", msg: "breach ended: completeness no longer breaches its limit of 90%" },
    ]);
  });

  it("is one breach while the value hovers at its limit", async () => {
    const route = await clockedRoute(numbers(RATE));
    let [crossings, wasPast] = [0, false];
    route.pass(1000, (second) => {
      route.send(second % 40 < 4 ? bad(10) : good(10));
      const isPast = route.report().violationRate > 0.1;
      if (isPast !== wasPast) crossings++;
      wasPast = isPast;
    });
    expect(crossings).toBeGreaterThan(40);
    expect(route.history()).toEqual(["+max_violation_rate"]);
  });

  it("does not end because a paused route's window runs empty", async () => {
    const route = await clockedRoute(numbers(RATE));
    route.send(bad(10));
    route.controls.setPaused(true);
    route.pass(600);
    expect(route.history()).toEqual(["+max_violation_rate"]);
  });
});

describe("silence", () => {
  it("is a breach from the route's start, until any message", async () => {
    const route = await clockedRoute(numbers({ max_silence: "10m" }), { policy: { tombstones: "forward" } });
    route.pass(600);
    expect(route.history()).toEqual([]);
    route.pass(1);
    expect(route.report().breaches).toEqual([{ threshold: "max_silence", limit: 600, value: 601 }]);
    expect(await route.metric("weir_last_message_timestamp_seconds")).toBe(START / 1000);
    route.pass(299);
    route.send([null]);
    expect(route.history()).toEqual(["+max_silence", "-max_silence"]);
    expect(await route.metric("weir_last_message_timestamp_seconds")).toBe(START / 1000 + 900);
  });

  it("is not the producer's fault while the route is paused", async () => {
    const route = await clockedRoute(numbers({ max_silence: "10m" }));
    route.controls.setPaused(true);
    route.pass(900);
    route.controls.setPaused(false);
    route.pass(600);
    expect(route.history()).toEqual([]);
  });
});

describe("a reload", () => {
  it("keeps the window, the keys and the breach, unless it changes their size", async () => {
    const quality = { ...RATE, duplicates: { key: "n", max_rate: 1 } };
    const route = await clockedRoute(numbers(quality));
    route.send([...bad(10), { n: 1 }]);
    await route.reload(numbers({ ...quality, min_score: 1 }, { version: "1.1.0" }));
    route.send([{ n: 1 }]);
    expect(route.report()).toMatchObject({ messages: 12, duplicateRate: 0.5 });
    await route.reload(numbers({ ...quality, window: "2m" }));
    expect(route.report().messages).toBe(0);
    expect(route.history()).toEqual(["+max_violation_rate"]);
  });

  it("ends the breach of a threshold that it removes, and drops its series", async () => {
    const route = await clockedRoute(numbers(RATE));
    route.send(bad(10));
    await route.reload(numbers());
    expect(route.history()).toEqual(["+max_violation_rate", "-max_violation_rate"]);
    expect(await route.metrics()).not.toContain("max_violation_rate");
  });
});

describe("on_breach: pause", () => {
  async function paused(quality) {
    const route = await clockedRoute(numbers({ ...PAUSE, ...quality }));
    route.send(bad(10));
    expect(route.controls.breach).toBe(
      "numbers is in breach: the violation rate is 100%, above its limit of 10%",
    );
    return route;
  }

  it("lasts until somebody acts", async () => {
    const route = await paused();
    route.pass(3600);
    expect(route.controls.paused).toBe(true);
    expect(route.changes).toMatchObject([{ started: true, paused: true }]);
    expect(await route.metric("weir_quality_paused")).toBe(1);
  });

  it("ends on command, and only new bad messages pause it again", async () => {
    const route = await paused();
    route.supervisor.resume(false);
    route.send(good(10));
    expect(route.controls.paused).toBe(false);
    route.send(bad(2));
    expect(route.controls.paused).toBe(true);
    expect(route.history()).toEqual(["+max_violation_rate"]);
  });

  it("ends after the cool-down, but leaves an operator's pause", async () => {
    const route = await paused({ cool_down: "30s" });
    route.pass(29);
    expect(route.controls.paused).toBe(true);
    route.pass(1);
    expect(route.controls.paused).toBe(false);
    route.send(bad(10));
    route.controls.setPaused(true);
    route.pass(30);
    expect([route.controls.paused, route.controls.breach]).toEqual([true, undefined]);
  });

  it("ends at a reload of its own contract, and not of another", async () => {
    const route = await paused();
    await route.reload([numbers(PAUSE), numbers({}, { name: "others" })]);
    expect(route.controls.paused).toBe(true);
    await route.reload(numbers(PAUSE, { fields: { n: "integer | string" } }));
    route.send(bad(10));
    expect(route.controls.paused).toBe(false);
  });

  it("ends when the route turns to observing", async () => {
    const route = await paused();
    await route.reload(numbers(PAUSE), { mode: "observe" });
    route.send(bad(10));
    expect(route.controls.paused).toBe(false);
  });

  it("drains what was produced before the command, and pauses for what is produced after", async () => {
    const route = await paused();
    route.pass(100);
    route.supervisor.resume(true);
    route.pass(300, () => route.send(bad(10), { timestamp: START + 50_000 }));
    expect(route.controls.paused).toBe(false);
    route.send(good(10));
    expect(route.controls.paused).toBe(false);
    route.send(bad(2));
    expect(route.controls.paused).toBe(true);
  });

  it("drains messages without a timestamp until the breach ends", async () => {
    const route = await paused();
    route.supervisor.resume(true);
    route.pass(300, () => route.send(bad(10), { timestamp: null }));
    route.pass(120, () => route.send(good(1), { timestamp: null }));
    expect([route.controls.paused, ...route.history()]).toEqual([
      false,
      "+max_violation_rate",
      "-max_violation_rate",
    ]);
    route.send(bad(10), { timestamp: null });
    expect(route.controls.paused).toBe(true);
  });

  it("does not pause for latency or silence, which a pause makes worse", async () => {
    const route = await clockedRoute(
      numbers({ on_breach: "pause", latency: { p50: "1s" }, max_silence: "5s" }),
    );
    route.send(good(10), { timestamp: 0 });
    route.pass(6);
    expect([route.controls.paused, ...route.history()]).toEqual([false, "+latency", "+max_silence"]);
  });

  it.each([
    ["an observing route", { policy: { mode: "observe" } }],
    ["a source that would drop messages", { canWait: false }],
  ])("only reports on %s", async (_, options) => {
    const route = await clockedRoute(numbers(PAUSE), options);
    route.send(bad(10));
    expect([route.controls.paused, ...route.history()]).toEqual([false, "+max_violation_rate"]);
  });
});
