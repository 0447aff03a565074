import { QueryBuilder, RuleBuilder } from "@grafana/grafana-foundation-sdk/alerting";
import { TypeThresholdBuilder } from "@grafana/grafana-foundation-sdk/expr";
import { DataqueryBuilder } from "@grafana/grafana-foundation-sdk/prometheus";
import { alertingRule } from "../../dist/alerts/alert.js";
import { fleetRate, partOf } from "../../dist/alerts/counters.js";
import { OWNER } from "../../dist/alerts/labels.js";
import { binary } from "../../dist/alerts/promql.js";
import { agreedLabels, exportedThreshold, withoutPagingObservers } from "../../dist/alerts/scope.js";
import { VIOLATION_RATE } from "../../dist/alerts/table/quality.js";
import { DASHBOARD_UID, VIOLATION_PANEL_ID } from "./dashboard.js";

const WINDOW = 300;
const PROMETHEUS = { type: "prometheus", uid: "prometheus" };
const EXPRESSIONS = { type: "__expr__", uid: "__expr__" };

/** It reads Weir's own metrics only: whoever alerts from Grafana may not have loaded the recording rules. */
const SCOPE = {
  inWindow: (counter, part) =>
    binary(fleetRate(counter, partOf(counter, part), WINDOW, counter.by), "*", WINDOW),
  threshold: exportedThreshold,
  owners: withoutPagingObservers(agreedLabels("weir_quality_info", OWNER)),
};

const query = (refId, datasource, model) =>
  new QueryBuilder(refId)
    .datasourceUid(datasource.uid)
    .relativeTimeRange({ from: WINDOW, to: 0 })
    .model(model.refId(refId).datasource(datasource));

/** A provisioning file with one Grafana-managed alert. */
export function grafanaAlerts() {
  const { alert, expr, for: pending, annotations } = alertingRule(VIOLATION_RATE, SCOPE);
  const positive = new TypeThresholdBuilder()
    .expression("A")
    .conditions([{ evaluator: { type: "gt", params: [0] } }]);
  // The file names the folder, the group and the organization once, outside the rule.
  const { folderUID, ruleGroup, orgID, ...rule } = new RuleBuilder(alert)
    .uid("weir-violation-rate")
    .withQuery(query("A", PROMETHEUS, new DataqueryBuilder().expr(expr).instant()))
    .withQuery(query("B", EXPRESSIONS, positive))
    .condition("B")
    .forDuration(pending)
    // The query returns only the contracts that are above their threshold.
    .noDataState("OK")
    .execErrState("Error")
    .annotations({
      ...annotations,
      description: annotations.description.replace("$value", "$values.A.Value"),
      // Grafana prints a label that is absent as "[no value]", unless it is looked up like this.
      runbook_url: '{{ index $labels "runbook_url" }}',
      __dashboardUid__: DASHBOARD_UID,
      __panelId__: String(VIOLATION_PANEL_ID),
    })
    .build();
  const rules = [{ ...rule, dashboardUid: DASHBOARD_UID, panelId: VIOLATION_PANEL_ID }];
  return { apiVersion: 1, groups: [{ orgId: 1, name: "weir", folder: "Weir", interval: "30s", rules }] };
}
