import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { loadCatalog } from "../catalog/load-catalog.js";
import { ticks } from "./pace.js";
import { nextOrder, phaseAt } from "./traffic.js";

const catalog = await loadCatalog(fileURLToPath(new URL("../../contracts/orders", import.meta.url)));
const [orders] = catalog.versionsOf("orders");

function seeded() {
  let state = 1;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}

function faultsOf(order) {
  if (!order.endsWith("}")) return ["malformed"];
  const errors = orders.judge(JSON.parse(order)).findings.filter(({ severity }) => severity === "error");
  return errors.map(({ code }) => code);
}

test.each([
  [0, 0.04, ["enum", "format", "malformed", "rule"]],
  [1, 0.25, ["type"]],
  [2, 0.4, ["minimum", "required"]],
  [3, 0, []],
  [4, 0.04, ["enum", "format", "malformed", "rule"]],
])("in phase %i, the contract rejects a share of %f, for %j", (phase, share, codes) => {
  const random = seeded();
  const faults = Array.from({ length: 4000 }, () => faultsOf(nextOrder(phaseAt(phase * 60, 60), random, 0)));
  expect(faults.filter(({ length }) => length > 0).length / faults.length).toBeCloseTo(share, 1);
  expect([...new Set(faults.flat())].sort()).toEqual(codes);
});

test("a rate that the ticks do not divide is spread over the second", async () => {
  const counts = [];
  for await (const tick of ticks({ rate: 7, phaseSeconds: 6 }, new AbortController().signal)) {
    counts.push(tick.orders.length);
    if (tick.endsSecond) break;
  }
  expect(counts).toEqual([2, 1, 2, 1, 1]);
});
