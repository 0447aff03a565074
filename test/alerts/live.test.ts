import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { expect, onTestFinished, test, vi } from "vitest";
import { parse } from "yaml";
import { useKafka } from "../end-to-end/kafka-place.js";
import { codeBlocks } from "../markdown.js";
import { describePrometheus, promtool, startAlertmanager, startPrometheus } from "../services/prometheus.js";
import { describeKafka } from "../services/shared-kafka.js";
import { folderWith, ROOT, startWeir } from "../weir.js";
import { filterQueries, panelQueries } from "./dashboard-queries.js";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const RULES = read("helm/weir/files/alert-rules.yaml");
const soon = (check) => vi.waitFor(check, { timeout: 90_000, interval: 250 });

/** The manual's contract, which sets every threshold. No one replica will see `min_messages` of bad traffic. */
const CONTRACT = parse(codeBlocks("docs/quality.md").find(({ lang }) => lang === "yaml").code);
Object.assign(CONTRACT.quality, { max_violation_rate: 0.05, min_messages: 150 });

function payments(count, changesOf = () => ({})) {
  return Array.from({ length: count }, (_, n) => {
    const payment = { payment_id: randomUUID(), amount: 5, payer: "shop", paid_at: new Date().toISOString() };
    return { partition: n % 2, value: JSON.stringify({ ...payment, ...changesOf(n) }) };
  });
}

/** Stands where a pager would, and keeps the alerts that Alertmanager posts. */
async function startReceiver() {
  const alerts = [];
  const server = createServer(async (request, response) => {
    alerts.push(...(await json(request)).alerts);
    response.end();
  }).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close().closeAllConnections());
  await once(server, "listening");
  const named = (name) => alerts.filter(({ labels }) => labels.alertname === name);
  return { url: `http://127.0.0.1:${server.address().port}/`, named };
}

async function expectDashboardData(prometheus, route) {
  const answered = async (chosen) => {
    const names = [];
    for (const { name, expr } of panelQueries(chosen)) {
      if ((await prometheus.query(expr)).some(({ value }) => Number.isFinite(value))) names.push(name);
    }
    return names;
  };
  const all = panelQueries().map(({ name }) => name);
  await soon(async () => expect(await answered({})).toEqual(all));
  expect(await answered({ job: "weir", route, contract: "payments" })).toEqual(all);
  expect(await answered({ route: "another" })).toEqual([]);

  const offered = {};
  for (const { selector, label } of filterQueries()) {
    offered[label] = await prometheus.api(`label/${label}/values`, { "match[]": selector });
  }
  expect(offered).toEqual({ namespace: [], job: ["weir"], route: [route], contract: ["payments"] });
}

describeKafka("two replicas on Kafka", () => {
  describePrometheus("with Prometheus and Alertmanager", () => {
    const kafka = useKafka();

    test("bad traffic alerts the owner and fills the dashboard, and good traffic ends the alert", async () => {
      const { raw, route } = await kafka.topics(2);
      await kafka.client.setTopicConfig(raw, { "retention.ms": "86400000" });
      const replicaWith = (keys) => {
        const routes = [{ ...route, from: `kafka:${raw}`, contract: "payments", ...keys }];
        const config = { contracts: "contracts", kafka: { brokers: kafka.brokers }, routes };
        return startWeir([], {
          cwd: folderWith({ "contracts/payments.yaml": CONTRACT, "weir.yaml": config }),
        });
      };
      const receiver = await startReceiver();
      // One with a transform counts its verdicts apart, and the rules must add up both kinds.
      const keepsAll = { transforms: [{ filter: { sql: "amount > 0" } }] };
      const replicas = await Promise.all([replicaWith({}), replicaWith(keepsAll)]);
      const prometheus = await startPrometheus({
        targets: replicas.map(({ port }) => `127.0.0.1:${port}`),
        rules: RULES,
        alertmanager: await startAlertmanager(receiver.url),
      });
      const values = async (query) => (await prometheus.query(query)).map(({ value }) => value);
      await soon(async () =>
        expect(await values("count by (instance) (weir_source_lag_messages)")).toEqual([1, 1]),
      );
      // One burst is all that follows, so the alert depends on these having been scraped at 0.
      expect(await values('weir_messages_total{outcome="invalid", version="1.0.0"}')).toEqual([0, 0]);

      const flaws = [{ amount: "five" }, { amount: "five" }, { payer: null }, { payer: null }];
      await kafka.client.produce(
        raw,
        payments(200, (n) => flaws[n % 4]),
      );
      await expectDashboardData(prometheus, route.name);
      const [alert] = await soon(() => {
        const alerts = receiver.named("WeirViolationRateHigh");
        expect(alerts).toMatchObject([{ status: "firing" }]);
        return alerts;
      });
      const runbook_url = "https://wiki.example.com/payments";
      expect(alert.labels).toEqual({
        alertname: "WeirViolationRateHigh",
        job: "weir",
        route: route.name,
        contract: "payments",
        mode: "enforce",
        team: "billing",
        contact: "billing@example.com",
        severity: "critical",
        runbook_url,
      });
      expect(alert.annotations).toMatchObject({ runbook_url });
      expect(await values('weir_messages_total{outcome="invalid", version="1.0.0"}')).toEqual([50, 50]);
      expect(await values('weir_quality_breached{threshold="max_violation_rate"}')).toEqual([0, 0]);

      const [{ model }] = parse(read("compose/grafana/alerting/weir.yaml")).groups[0].rules[0].data;
      expect(await prometheus.query(model.expr)).toMatchObject([
        { labels: { team: "billing" }, value: expect.closeTo(0.5, 1) },
      ]);

      await kafka.client.produce(raw, payments(4000));
      await soon(() =>
        expect(receiver.named("WeirViolationRateHigh")).toMatchObject([
          { status: "firing" },
          { status: "resolved", fingerprint: alert.fingerprint },
        ]),
      );

      for (const replica of replicas) {
        const input = await replica.metrics();
        expect(await promtool(["check", "metrics"], { input })).toEqual({ status: 0, output: "" });
      }
      const [{ rules }] = (await prometheus.api("rules")).groups;
      expect(rules.filter(({ health }) => health !== "ok")).toEqual([]);

      // The rules' unit tests write their own series, so only here does a misspelt name show.
      const selectors = new Set(RULES.match(/\bweir_\w+(\{.*?\})?/g));
      const unmatched = [];
      for (const selector of selectors) {
        if ((await values(selector)).length === 0) unmatched.push(selector);
      }
      expect(unmatched).toEqual(['weir_contract_info{status="deprecated"}']);
    });
  });
});
