import { expect, test } from "vitest";
import { parse } from "yaml";
import { exportContract } from "../../src/evolution/exports/index.js";
import { describePrometheus, promtool, testRules } from "../services/prometheus.js";
import { fleet, payments } from "./fleet.js";

const exported = (contract) => exportContract(contract, "prometheus-rules");
const rulesOf = async (contract) => parse((await exported(contract)).text).groups[0].rules;

test("has alerts for the thresholds that the contract sets, and no recording rules", async () => {
  const always = (await rulesOf(payments())).map(({ alert }) => alert);
  const rules = await rulesOf(
    payments({ quality: { max_violation_rate: 0, latency: { p50: "1s", p99: "9s" } } }),
  );
  const added = rules.filter(({ alert }) => !always.includes(alert));
  expect(added.map(({ alert, labels }) => [alert, labels.rule])).toEqual([
    ["WeirViolationRateHigh", undefined],
    ["WeirLatencyHigh", "p50"],
    ["WeirLatencyHigh", "p99"],
  ]);
  expect(rules.filter(({ record, expr }) => record || expr.includes("weir:"))).toEqual([]);
});

test("measures the exact window, and says when it cannot", async () => {
  const contract = (window) => payments({ quality: { max_violations: 1, window } });
  expect((await rulesOf(contract("7m")))[0].expr).toContain("[7m]");
  expect((await exported(contract("1m"))).losses).toEqual([]);
  expect((await exported(contract("59s"))).losses).toEqual([expect.stringContaining("shorter than 1m")]);
});

test("quotes an owner that Kubernetes would read as a boolean", async () => {
  const { text } = await exported(payments({ owner: "no" }));
  expect(parse(text, { version: "1.1" }).groups[0].rules[0].labels.team).toBe("no");
});

describePrometheus("exported rules", () => {
  test("leave other contracts and their routes alone", async () => {
    const quality = { max_violation_rate: 0.01 };
    const contract = payments({ quality });
    const replicas = [
      { contract, perMinute: { valid: 100 } },
      {
        contract: payments({ name: "refunds", quality }),
        route: "other",
        state: "halted",
        perMinute: { invalid: 100 },
      },
    ];
    const promql_expr_test = [{ eval_time: "10m", expr: "ALERTS", exp_samples: [] }];
    await testRules((await exported(contract)).text, { ...fleet(replicas, 10, 0.5), promql_expr_test });
  });

  test.each([
    '"} or vector(1) # \\',
    '{{ query "up" }} }} {{ $value }} $1 `x`',
    "a\nb\r\t- alert: X\u0085\u2028\u0000\u001b\uffff",
    "(é😀\u{e0001} 'x': [.*|",
  ])("keep %j as text", async (words) => {
    const name = words.replace(/\s/g, "_");
    const runbook = "https://wiki.example.com/{{.Value}}";
    const contract = payments({
      name,
      owner: { team: words, contact: words },
      rules: [{ name: words, sql: "payer IS NOT NULL", mostly: 0.9 }],
      quality: { alerts: { runbook } },
    });
    const { text } = await exported(contract);
    const checked = await promtool(["check", "rules", "--lint-fatal", "rules.yaml"], {
      files: { "rules.yaml": text },
    });
    expect(checked.status, checked.output).toBe(0);

    const alert = {
      exp_labels: {
        job: "weir",
        route: "pay",
        mode: "enforce",
        severity: "warning",
        contract: name,
        rule: words,
        team: words,
        contact: words,
        runbook_url: runbook,
      },
      exp_annotations: {
        summary: `Too many messages of ${name} on route pay fail the rule ${words}`,
        description: "0% of messages pass, below the rule's mostly.",
        runbook: "docs/runbook.md#weirrulepassratelow",
        runbook_url: runbook,
      },
    };
    await testRules(text, {
      ...fleet([{ contract, perMinute: { [`${words} failed`]: 100 } }], 4, 0.5),
      alert_rule_test: [{ eval_time: "4m", alertname: "WeirRulePassRateLow", exp_alerts: [alert] }],
    });
  });
});
