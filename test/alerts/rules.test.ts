import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { exportContract } from "../../src/evolution/exports/index.js";
import { describePrometheus, promtool, testRules } from "../services/prometheus.js";
import { ROOT } from "../weir.js";
import * as CASES from "./cases/index.js";
import { fleet, OWNER, payments, RUNBOOK, seriesName } from "./fleet.js";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const SHARED = read("helm/weir/files/alert-rules.yaml");
const RULES = parse(SHARED).groups[0].rules;
const NAMES = RULES.flatMap(({ alert }) => alert ?? []);
const USUAL = {
  job: "weir",
  route: "pay",
  contract: "payments",
  mode: "enforce",
  severity: "critical",
  ...OWNER,
};

/** One alert, and the recording rules that it reads. Evaluating the others too would only take time. */
function only(text, name) {
  const [group] = parse(text).groups;
  const rules = [];
  for (const rule of group.rules.toReversed()) {
    const isRead = rule.record && rules.some(({ expr }) => expr.includes(rule.record));
    if (isRead || rule.alert === name) rules.unshift(rule);
  }
  return { groups: [{ ...group, rules }] };
}

function run(rules, name, { replicas, at = 10, step = 0.5, fires, says }) {
  const eval_time = `${at}m`;
  const expected = fires.map((labels) =>
    Object.fromEntries(Object.entries({ ...USUAL, ...labels }).filter(([, value]) => value)),
  );
  const exp_samples = expected.map((labels) => ({
    labels: seriesName("ALERTS", { ...labels, alertname: name, alertstate: "firing" }),
    value: 1,
  }));
  const [summary, description] = says ?? [];
  const runbook = `docs/runbook.md#${name.toLowerCase()}`;
  const exp_annotations = { summary, description, runbook, runbook_url: RUNBOOK };
  const exp_alerts = expected.map((exp_labels) => ({ exp_labels, exp_annotations }));
  const check = says
    ? { alert_rule_test: [{ eval_time, alertname: name, exp_alerts }] }
    : { promql_expr_test: [{ eval_time, expr: 'ALERTS{alertstate="firing"}', exp_samples }] };
  return testRules(only(rules, name), { ...fleet(replicas, at, step), ...check }, `${Math.max(step, 1)}m`);
}

test("every alert has a case in which it fires, with its words, and one in which it does not", () => {
  expect(Object.keys(CASES).sort()).toEqual(NAMES.toSorted());
  for (const [name, cases] of Object.entries(CASES)) {
    const outcomes = Object.values(cases).map(({ fires, says }) =>
      says ? fires.length > 0 && "says" : fires.length,
    );
    expect(outcomes, name).toEqual(expect.arrayContaining(["says", 0]));
  }
});

describePrometheus("alert rules", () => {
  test("pass promtool's checks", async () => {
    const checked = await promtool(["check", "rules", "--lint-fatal", "rules.yaml"], {
      files: { "rules.yaml": SHARED },
    });
    expect(checked).toEqual({ status: 0, output: expect.stringContaining(`SUCCESS: ${RULES.length} rules`) });
  });

  describe.each(Object.entries(CASES))("%s", (name, cases) => {
    test.each(Object.entries(cases))("%s", async (_, each) => {
      const { text } = await exportContract(each.replicas[0].contract, "prometheus-rules");
      await Promise.all((each.sharedOnly ? [SHARED] : [SHARED, text]).map((rules) => run(rules, name, each)));
    });
  });

  test("neither fail nor fire while healthy replicas disagree on everything", async () => {
    const contract = (version, owner, share, window, severity) =>
      payments({
        version,
        owner,
        rules: [{ name: "payer_given", sql: "payer IS NOT NULL", mostly: 1 - share }],
        quality: {
          window,
          min_messages: share * 100,
          max_violation_rate: share,
          max_violations: share * 100,
          min_score: 100 - share,
          min_completeness: 1 - share,
          freshness: { field: "paid_at", max_age: "1m", mostly: 1 - share },
          latency: { p95: window },
          max_silence: window,
          duplicates: { key: "payment_id", max_rate: share },
          slo: 1 - share,
          alerts: { severity },
        },
      });
    const parts = ["valid", "present", "payer_given passed", "fresh", "p95 on_time", "first"];
    const perMinute = Object.fromEntries(parts.map((part) => [part, 100]));
    const replicas = [
      { contract: contract("1.0.0", "billing", 0.25, "5m", "warning"), mode: "observe", perMinute, until: 8 },
      { contract: contract("1.1.0", "treasury", 0.5, "6h", "critical"), perMinute, from: 3 },
    ];
    const promql_expr_test = [
      { eval_time: "12m", expr: "count_over_time(ALERTS[12m])", exp_samples: [] },
      { eval_time: "6m", expr: "count(weir:contract_owner:info)", exp_samples: [{ labels: "{}", value: 1 }] },
    ];
    await testRules(SHARED, { ...fleet(replicas, 12, 0.5), promql_expr_test });
  });

  test("Grafana's query selects what is above its threshold, without the recording rules", async () => {
    const [{ model }] = parse(read("compose/grafana/alerting/weir.yaml")).groups[0].rules[0].data;
    const contract = payments({ quality: { max_violation_rate: 0.01 } });
    const replicas = [
      { contract, perMinute: { valid: 75, invalid: 25 } },
      { contract, route: "watched", mode: "observe", perMinute: { valid: 50, invalid: 50 } },
      { contract, route: "good", perMinute: { valid: 99, invalid: 1 } },
      { contract, route: "quiet", perMinute: { invalid: 1 } },
    ];
    const exp_samples = [
      { labels: seriesName("", USUAL), value: 0.25 },
      {
        labels: seriesName("", { ...USUAL, route: "watched", mode: "observe", severity: "info" }),
        value: 0.5,
      },
    ];
    const promql_expr_test = [{ eval_time: "10m", expr: model.expr, exp_samples }];
    await testRules("groups: []", { ...fleet(replicas, 10, 0.5), promql_expr_test });
  });
});
