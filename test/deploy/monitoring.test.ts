import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { describePrometheus, promtool, testRules } from "../services/prometheus.js";
import { ROOT } from "../weir.js";
import { describeHelm, EVERY_OPTION, ofKind, render } from "./helm.js";

const read = (path) => readFileSync(join(ROOT, path), "utf8");

/** What one replica exports of a route: its state, and the lag of each partition that it holds. */
function replica(pod, route, state, lags, job = "checkout/shop-weir") {
  const labels = `job="${job}",pod="${pod}",route="${route}"`;
  return [
    { series: `weir_route_state{${labels},state="running"}`, values: state === "running" ? "1" : "0" },
    ...Object.entries(lags).map(([partition, lag]) => ({
      series: `weir_source_lag_messages{${labels},source="${route}",partition="${partition}"}`,
      values: String(lag),
    })),
  ];
}

describePrometheus("promtool", () => {
  test("accepts compose's configuration, with the alert rules", async () => {
    const files = {
      "prometheus.yml": read("compose/prometheus.yml"),
      "alert-rules.yaml": read("helm/weir/files/alert-rules.yaml"),
    };
    const { status, output } = await promtool(["check", "config", "prometheus.yml"], { files });
    expect(output).toMatch(/SUCCESS: [1-9]\d* rules found/);
    expect(status).toBe(0);
  });

  describeHelm("the autoscaler's query", () => {
    test("adds partitions, counts a queue once, and leaves out paused routes and other releases", async () => {
      const { query } = ofKind(await render(EVERY_OPTION), "ScaledObject").spec.triggers[0].metadata;
      await testRules("groups: []", {
        interval: "1m",
        input_series: [
          ...replica("a", "topic", "running", { 0: 1, 1: 2 }),
          ...replica("b", "topic", "running", { 2: 4 }),
          ...replica("a", "queue", "running", { "": 50 }),
          ...replica("b", "queue", "running", { "": 50 }),
          ...replica("a", "held", "paused", { 0: 600 }),
          ...replica("c", "topic", "running", { 0: 7000 }, "billing/shop-weir"),
        ],
        promql_expr_test: [{ expr: query, eval_time: "0m", exp_samples: [{ labels: "{}", value: 57 }] }],
      });
    });
  });
});
