import {
  DashboardBuilder,
  DashboardCursorSync,
  DatasourceVariableBuilder,
  QueryVariableBuilder,
  RowBuilder,
  VariableRefresh,
  VariableSort,
} from "@grafana/grafana-foundation-sdk/dashboard";
import { COUNTERS } from "../../dist/alerts/counters.js";
import { CONTRACT, ROUTE, RULE } from "../../dist/alerts/labels.js";
import { aggregate, binary, chain, firstOf } from "../../dist/alerts/promql.js";
import { DATA_SOURCE, graph, number, ranking } from "./panels.js";
import { inRange, ofContracts, ofRoutes, rate, share, sum, threshold } from "./queries.js";

export const DASHBOARD_UID = "weir";
export const VIOLATION_PANEL_ID = 1;

const { messages, fields, rules, stale, latency, duplicates } = COUNTERS;
const traffic = rate(ofContracts("weir_messages_total"));
const invalid = share(messages, "invalid");
const ROUTE_NAME = "{{job}} {{route}}";
const CONTRACT_NAME = `${ROUTE_NAME}: {{contract}}`;
const RULE_NAME = `${CONTRACT_NAME} {{rule}}`;

/** A measure, and the contract's threshold for it. */
function against(name, lenient, query, { by = CONTRACT, ...options }) {
  const legend = by === RULE ? RULE_NAME : CONTRACT_NAME;
  const limit = [threshold(name, lenient, by), `${legend} threshold`];
  return graph({
    unit: "percentunit",
    fromZero: lenient === "max",
    lines: [[query, legend]],
    limit,
    ...options,
  });
}

const overview = () => [
  number({
    title: "Messages",
    description: "Acknowledged per second.",
    unit: "cps",
    query: sum([], traffic),
  }),
  number({
    title: "Invalid",
    description: "The share of all selected messages that is invalid.",
    unit: "percentunit",
    query: share(messages, "invalid", []),
  }),
  number({
    title: "Breached thresholds",
    description: "Thresholds that at least one replica finds breached in its own window.",
    unit: "none",
    alarming: true,
    query: sum([], aggregate("max", [...RULE, "threshold"], ofContracts("weir_quality_breached"))),
  }),
  number({
    title: "Routes not running",
    description: "Routes with a replica that is starting, waiting, paused, halted or stopped.",
    unit: "none",
    alarming: true,
    query: sum([], aggregate("max", ROUTE, ofRoutes("weir_route_state", 'state!="running"'))),
  }),
];

const violations = () => [
  against("max_violation_rate", "max", invalid, {
    title: "Violation rate",
    description: "Invalid messages over all replicas, against max_violation_rate.",
    width: 16,
  }).id(VIOLATION_PANEL_ID),
  graph({
    title: "Dead letters",
    description: "Stored per second, by reason, for all contracts of the route.",
    unit: "cps",
    lines: [
      [
        `${sum([...ROUTE, "reason"], rate(ofRoutes("weir_dead_letters_total")))} > 0`,
        `${ROUTE_NAME}: {{reason}}`,
      ],
    ],
  }),
  ranking({
    title: "Top failing fields",
    description: "Violations of the schema in the time range.",
    query: sum(["contract", "path", "code"], inRange(ofContracts("weir_violations_total", 'rule=""'))),
    legend: "{{contract}}: {{path}} ({{code}})",
  }),
  ranking({
    title: "Top failing rules",
    description: "Messages that failed a rule in the time range, warnings included.",
    query: sum(["contract", "rule"], inRange(ofContracts("weir_rule_messages_total", 'result="failed"'))),
    legend: "{{contract}}: {{rule}}",
  }),
  ranking({
    title: "Top missing fields",
    description: "Messages in the time range in which a field was absent or null.",
    query: sum(["contract", "path"], inRange(ofContracts("weir_field_values_total", 'state="missing"'))),
    legend: "{{contract}}: {{path}}",
  }),
];

const score = chain(
  "100",
  ["*", binary("1", "-", invalid)],
  ["*", firstOf(share(fields, "present"), aggregate("group", CONTRACT, traffic))],
);

const quality = () => [
  against("min_score", "min", score, {
    title: "Score",
    description: "100 × accuracy × completeness, against min_score.",
    unit: "none",
  }),
  against("min_completeness", "min", share(fields, "present"), {
    title: "Completeness",
    description: "Fields that have a value, against min_completeness.",
  }),
  against("mostly", "min", share(rules, "passed"), {
    title: "Pass rate of rules",
    description: "Messages that pass each rule, against its mostly.",
    by: RULE,
  }),
  against("freshness", "min", share(stale, "fresh"), {
    title: "Freshness",
    description: "Messages produced within freshness.max_age of their event.",
  }),
  against("latency", "min", share(latency, "on_time"), {
    title: "On time",
    description: "Messages acknowledged within each latency target.",
    by: RULE,
  }),
  against("duplicates", "max", share(duplicates, "duplicate"), {
    title: "Duplicates",
    description: "Messages that repeat a key, against duplicates.max_rate.",
  }),
];

const ages = sum([...ROUTE, "le"], rate(ofRoutes("weir_message_age_seconds_bucket")));
const lags = aggregate("max", [...ROUTE, "source", "partition"], ofRoutes("weir_source_lag_messages"));

const flow = () => [
  graph({
    title: "Throughput",
    description: "Messages acknowledged per second, by outcome.",
    unit: "cps",
    lines: [[`${sum([...ROUTE, "outcome"], traffic)} > 0`, `${ROUTE_NAME}: {{outcome}}`]],
  }),
  graph({
    title: "Versions in use",
    description: "Messages per second, by the version that judged them.",
    unit: "cps",
    lines: [[`${sum([...CONTRACT, "version"], traffic)} > 0`, `${CONTRACT_NAME} {{version}}`]],
  }),
  graph({
    title: "Delivery errors",
    description: "Failed attempts per second at a source or sink. Weir tries again.",
    unit: "cps",
    lines: [
      [sum([...ROUTE, "role"], rate(ofRoutes("weir_delivery_errors_total"))), `${ROUTE_NAME}: {{role}}`],
    ],
  }),
  graph({
    title: "Lag",
    description: "Messages that wait in the source.",
    unit: "short",
    lines: [[sum(ROUTE, lags), ROUTE_NAME]],
  }),
  graph({
    title: "Message age",
    description: "Time from a message's own timestamp to its acknowledgement.",
    unit: "s",
    lines: [50, 95, 99].map((p) => [`histogram_quantile(${p / 100}, ${ages})`, `${ROUTE_NAME}: p${p}`]),
  }),
  graph({
    title: "Backlog age",
    description: "Age of the oldest message that waits in Kafka.",
    unit: "s",
    lines: [[aggregate("max", ROUTE, ofRoutes("weir_source_backlog_age_seconds")), ROUTE_NAME]],
  }),
];

const ROWS = { Overview: overview, Violations: violations, Quality: quality, Flow: flow };

/** Each filter offers the values that those before it leave. */
const FILTERS = { namespace: "Namespace", job: "Job", route: "Route", contract: "Contract" };

function filter([name, label], index) {
  const earlier = Object.keys(FILTERS).slice(0, index);
  const matchers = earlier.map((other) => `${other}=~"$${other}"`).join(", ");
  const query = `label_values(weir_contract_info${matchers && `{${matchers}}`}, ${name})`;
  return (
    new QueryVariableBuilder(name)
      .label(label)
      .datasource(DATA_SOURCE)
      .query(query)
      .definition(query)
      .refresh(VariableRefresh.OnTimeRangeChanged)
      .sort(VariableSort.AlphabeticalAsc)
      .multi(true)
      .includeAll(true)
      // This also matches where the label is absent, as `namespace` is outside Kubernetes.
      .allValue(".*")
      .current({ text: "All", value: "$__all" })
  );
}

export function dashboard() {
  const builder = new DashboardBuilder("Weir")
    .uid(DASHBOARD_UID)
    .description("Data contracts: violations, quality against thresholds, and flow.")
    .tags(["weir"])
    .time({ from: "now-30m", to: "now" })
    .refresh("10s")
    .tooltip(DashboardCursorSync.Crosshair)
    .variables([
      new DatasourceVariableBuilder("datasource").label("Data source").type("prometheus"),
      ...Object.entries(FILTERS).map(filter),
    ]);
  for (const [title, panels] of Object.entries(ROWS)) {
    builder.withRow(new RowBuilder(title));
    for (const panel of panels()) builder.withPanel(panel);
  }
  const built = builder.build();
  let id = VIOLATION_PANEL_ID;
  for (const panel of built.panels) panel.id ||= ++id;
  return built;
}
