import { expect, test } from "vitest";
import { plan } from "../../bench/faults/plan.js";
import { brokenPromises } from "../../bench/faults/promises.js";

const KEPT = { sent: 100, lost: 0, firstLost: [], duplicated: 0, outOfOrder: 0, wrong: 0 };
const DID_NOT_BITE = "no work was repeated, so the fault did not bite";

test.each([
  ["cut-connections", "kafka", {}, []],
  ["cut-connections", "kafka", { sent: 0 }, ["nothing was sent"]],
  ["cut-connections", "rabbitmq", { lost: 2, firstLost: [7, 9] }, ["2 lost, the first of them 7, 9"]],
  ["cut-connections", "kafka", { wrong: 1 }, ["1 changed, invented or in the wrong place"]],
  ["cut-connections", "kafka", { duplicated: 3 }, []],
  ["cut-connections", "exactly-once", { duplicated: 3 }, ["3 duplicated"]],
  ["rolling-restart", "kafka", { duplicated: 1 }, ["1 duplicated"]],
  ["join-and-leave", "rabbitmq", { duplicated: 1 }, ["1 duplicated"]],
  ["cut-connections", "kafka", { outOfOrder: 1 }, ["1 out of order"]],
  ["memory-alarm", "kafka-rabbitmq", { outOfOrder: 1 }, ["1 out of order"]],
  ["clean-shutdown", "rabbitmq", { outOfOrder: 1 }, ["1 out of order"]],
  ["rolling-restart", "rabbitmq", { outOfOrder: 1 }, []],
  ["sigkill", "kafka", {}, [DID_NOT_BITE]],
  ["sigkill", "kafka", { duplicated: 5 }, []],
  ["frozen-replica", "exactly-once", { aborted: 0 }, [DID_NOT_BITE]],
  ["frozen-replica", "exactly-once", { aborted: 5 }, []],
  ["stalled-sink", "kafka", { memory: { growth: 0, peak: 255 } }, []],
  ["stalled-sink", "kafka", { memory: { growth: 0, peak: 256 } }, ["memory reached 256 MB"]],
  [
    "stalled-sink",
    "kafka",
    { memory: { growth: 25, peak: 150 } },
    ["memory grew by 25 MB behind the stalled sink"],
  ],
  ["early-commit", "kafka", {}, ["the suite did not catch the loss that was planted"]],
  ["early-commit", "kafka", { lost: 1, firstLost: [4] }, []],
])("%s on %s, with %j, breaks %j", (fault, route, outcome, broken) => {
  const [trial] = plan({ faults: [fault], routes: [route] });
  expect(brokenPromises(trial, { ...KEPT, ...outcome })).toEqual(broken);
});
