import { expect, test, vi } from "vitest";
import { Recorder } from "../../src/publishing/recorder.ts";
import { seriesOf } from "../../src/quality/series.ts";
import { storeOptions } from "../../src/store/options.ts";
import { NO_EVENTS } from "../../src/telemetry/events.ts";
import { logOf, storeAt } from "./stage.js";

const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;
const ORDERS = { name: "orders", version: "1.0.0", team: "checkout" };
const [VALID, , INVALID] = seriesOf("messages");

function stage(options = {}) {
  const clock = { now: 1000 * DAY };
  const store = storeAt("memory:", { now: () => clock.now });
  function replica() {
    const lines = [];
    const log = {
      write: (level, message, fields) =>
        lines.push([level, message, ...Object.values(fields ?? {})].join(" ")),
    };
    const recorder = new Recorder(store, storeOptions.parse(options), log, () => clock.now);
    const events = recorder.tap("in", NO_EVENTS);
    events.contractsInForce([ORDERS], []);
    /** A batch with this many valid messages, and an invalid one for each path. */
    function settle(valid, ...paths) {
      const finding = (label) => ({
        code: "type",
        label,
        path: "items[3].sku",
        actual: "s3cret",
        severity: "error",
      });
      events.settled(
        {},
        paths.map((path) => ({ kind: "invalid", contract: ORDERS, findings: [finding(path)] })),
        0,
      );
      events.counted(ORDERS, VALID, valid);
      events.counted(ORDERS, INVALID, paths.length);
    }
    return { recorder, events, settle, lines };
  }
  const violations = async () => (await store.violations.list({ limit: 5000 })).items;
  const reports = async () => (await store.quality.reports({ contract: "orders" })).items;
  return { clock, store, replica, violations, reports };
}

test("replicas' counts are summed by cause and by period, and hold nothing of a message", async () => {
  const { clock, replica, violations, reports } = stage();
  const start = clock.now;
  const [a, b] = [replica(), replica()];
  a.settle(1, "items[].sku");
  clock.now += MINUTE;
  b.settle(97, "items[].sku");
  clock.now += 4 * MINUTE;
  a.settle(5);
  await Promise.all([b.recorder.save(), a.recorder.save()]);
  expect(await violations()).toEqual([
    {
      ...{ id: expect.any(String), route: "in", contract: "orders", version: "1.0.0", team: "checkout" },
      ...{ code: "type", path: "items[].sku", severity: "error", state: "open", reopened: 0 },
      ...{ count: 2, firstSeen: start, lastSeen: start + MINUTE },
    },
  ]);
  expect(await reports()).toMatchObject([
    { from: start + 5 * MINUTE, report: { messages: 5, violationRate: 0 } },
    {
      from: start,
      until: start + 5 * MINUTE,
      report: { messages: 100, violationRate: 0.02, topViolations: [{ path: "items[].sku", count: 2 }] },
    },
  ]);
});

test("a resolved violation is reopened when it recurs, but not by a late report; an acknowledged one stays", async () => {
  const { clock, store, replica, violations } = stage();
  const { recorder, settle } = replica();
  async function after(act) {
    clock.now += 1000;
    await act();
    await recorder.save();
    const [{ state, count, reopened }] = await violations();
    return [state, count, reopened];
  }
  const decide = async (state) => store.violations.setState((await violations())[0].id, state, "ada");
  await after(() => settle(0, "id"));
  await after(() => decide("acknowledged"));
  expect(await after(() => settle(0, "id"))).toEqual(["acknowledged", 2, 0]);
  settle(0, "id");
  expect(await after(() => decide("resolved"))).toEqual(["resolved", 3, 0]);
  expect(await after(() => settle(0, "id"))).toEqual(["open", 4, 1]);
  expect(await logOf(store)).toEqual(["ada acknowledged orders 1.0.0", "ada resolved orders 1.0.0"]);
});

test("an outage is logged once and loses no count, and a save whose answer was lost counts once", async () => {
  const { store, replica, violations } = stage();
  const { recorder, settle, lines } = replica();
  const change = store.records.change.bind(store.records);
  const down = () => Promise.reject(new Error("down"));
  vi.spyOn(store.records, "change")
    .mockImplementationOnce((work) => change(work).then(down))
    .mockImplementationOnce(down);
  for (let round = 0; round < 3; round++) {
    settle(0, "id");
    await recorder.save();
  }
  expect(await violations()).toMatchObject([{ count: 3 }]);
  expect(lines).toEqual([
    "warn quality reports and violations wait in memory: down",
    "info quality reports and violations are saved again 0",
  ]);
});

test("what waits is bounded, and a store that never answers does not hold up a stop", async () => {
  const { store, replica, violations } = stage();
  const { recorder, settle, lines } = replica();
  settle(0, ...Array.from({ length: 2005 }, (_, n) => `f${n}`));
  await recorder.save();
  expect(await violations()).toHaveLength(2000);
  vi.spyOn(store.records, "change").mockReturnValue(new Promise(() => {}));
  settle(1);
  await recorder.close(10);
  expect(lines).toEqual([
    "warn quality reports and violations are saved again 5",
    "warn the last quality reports and violations were not saved",
  ]);
});

test("a breach is kept with its start and its end, which a stop brings too", async () => {
  const { clock, store, replica } = stage();
  const { recorder, events } = replica();
  const breach = { threshold: "max_violation_rate", limit: 0.01, value: 0.5 };
  for (const [started, at] of [
    [true, 1],
    [false, 2],
    [true, 3],
  ]) {
    events.breach({ started, at, breach, contract: ORDERS });
    await recorder.save();
  }
  const spans = async () =>
    (await store.quality.breaches({ team: "checkout" })).items.map((each) => [each.startedAt, each.endedAt]);
  expect(await spans()).toEqual([
    [3, null],
    [1, 2],
  ]);
  await recorder.close(30_000);
  expect(await spans()).toEqual([
    [3, clock.now],
    [1, 2],
  ]);
});

test.each([
  [undefined, 2],
  ["5d", 1],
])(
  "retention removes what is old, of every contract; with log: %s it leaves %i entries",
  async (log, entries) => {
    const { clock, store, replica, violations, reports } = stage({
      retention: { reports: "2d", violations: "5d", log },
    });
    const { recorder, events, settle } = replica();
    for (const [days, path] of [
      [0, "old"],
      [3, "kept"],
      [3, "new"],
    ]) {
      clock.now += days * DAY;
      settle(1, path);
      events.counted({ name: "a-first", version: "1.0.0" }, VALID, 1);
      if (path !== "kept") await store.log.append({ actor: "ada", action: "paused" });
    }
    await recorder.save();
    await recorder.prune();
    expect((await violations()).map(({ path }) => path).sort()).toEqual(["kept", "new"]);
    expect((await reports()).map(({ from }) => from)).toEqual([clock.now]);
    expect((await store.quality.reports({ contract: "a-first" })).items).toHaveLength(1);
    expect(await logOf(store)).toHaveLength(entries);
  },
);
