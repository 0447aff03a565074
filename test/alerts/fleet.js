// Writes what Prometheus would scrape from replicas of Weir, as input for `promtool test rules`.
import { stringLiteral } from "../../src/alerts/text.js";
import { thresholdsOf } from "../../src/quality/thresholds.js";
import { contractOf } from "../export/exported.js";

export const RUNBOOK = "https://wiki.example.com/payments";
export const OWNER = { team: "billing", contact: "billing@example.com", runbook_url: RUNBOOK };

/** The contract `payments`, with these keys in place of its own and these added to `quality`. */
export function payments({ quality, ...keys } = {}) {
  return contractOf({
    name: "payments",
    owner: { team: OWNER.team, contact: OWNER.contact },
    fields: { payment_id: "uuid", payer: "string?", paid_at: "date-time" },
    quality: { alerts: { severity: "critical", runbook: RUNBOOK }, ...quality },
    ...keys,
  });
}

/** Each counter, its label, and that label's values. A case names a series by the value alone. */
const COUNTERS = [
  ["weir_messages_total", "outcome", ["valid", "warned", "invalid", "tombstone"]],
  ["weir_fields_total", "state", ["present", "missing"]],
  ["weir_stale_messages_total", "state", ["fresh", "stale"]],
  ["weir_duplicate_messages_total", "state", ["first", "duplicate"]],
];
const RULE_COUNTERS = {
  mostly: ["weir_rule_messages_total", ["passed", "failed", "undecided"]],
  latency: ["weir_latency_messages_total", ["on_time", "late"]],
};
const STATES = ["starting", "running", "waiting", "paused", "halted", "stopped"];

export function seriesName(metric, labels) {
  const given = Object.entries(labels).filter(([, value]) => value);
  return `${metric}{${given.map(([label, value]) => `${label}=${stringLiteral(value)}`).join(", ")}}`;
}

/** A value is a constant, or a function of the minute. */
const at = (value, minute) => (typeof value === "function" ? value(minute) : value);
export const changes = (minute, before, after) => (now) => (now < minute ? before : after);

/**
 * One replica's series. It lives `from` one minute `until` another. `perMinute` gives the counters' rates, as
 * `{ invalid: 5, "RULE failed": 2 }`; `series` gives more values, as `[metric, labels, value]`.
 */
function scrapesOf(replica, instance, minutes, step) {
  const { contract, target, route = "pay", mode = "enforce", state = "running", perMinute = {} } = replica;
  const { from = 0, until = Number.POSITIVE_INFINITY, lastMessage = (minute) => minute } = replica;
  const { name, version, status, definition } = contract;
  const ofContract = { route, contract: name };
  const ofVersion = { ...ofContract, version };
  const thresholds = thresholdsOf(definition);
  const { severity, runbook } = definition.quality.alerts;

  function total(key) {
    let sum = 0;
    return (minute) => {
      if (minute > from) sum += at(perMinute[key] ?? 0, minute - step) * step;
      return sum;
    };
  }

  const all = [
    ["weir_route_info", { route, mode }, 1],
    ...STATES.map((each) => [
      "weir_route_state",
      { route, state: each },
      (now) => Number(at(state, now) === each),
    ]),
    ["weir_contract_info", { ...ofVersion, status }, 1],
    [
      "weir_quality_info",
      { ...ofVersion, ...definition.governance.owner, severity, runbook_url: runbook, mode },
      1,
    ],
    ["weir_last_message_timestamp_seconds", ofContract, (minute) => at(lastMessage, minute) * 60],
    ...thresholds.map(({ threshold, rule, limit }) => [
      "weir_quality_threshold",
      { ...ofVersion, threshold, rule },
      limit,
    ]),
    ...COUNTERS.flatMap(([metric, label, parts]) =>
      parts.map((part) => [metric, { ...ofVersion, [label]: part }, total(part)]),
    ),
    ...["valid", "warned", "invalid"]
      .filter(() => "judged valid" in perMinute)
      .map((outcome) => [
        "weir_judged_messages_total",
        { ...ofVersion, outcome },
        total(`judged ${outcome}`),
      ]),
    ...thresholds.flatMap(({ threshold, rule }) => {
      const [metric, results = []] = RULE_COUNTERS[threshold] ?? [];
      return results.map((result) => [metric, { ...ofVersion, rule, result }, total(`${rule} ${result}`)]);
    }),
    ...(replica.series ?? []),
  ];
  return all.map(([metric, labels, value]) => {
    const values = [];
    for (let minute = 0; minute <= minutes && values.at(-1) !== "stale"; minute += step) {
      values.push(minute < from ? "_" : minute < until ? at(value, minute) : "stale");
    }
    return {
      series: seriesName(metric, { job: "weir", instance, ...target, ...labels }),
      values: values.join(" "),
    };
  });
}

/** The `interval` and `input_series` of a test group: a scrape every `step` minutes. */
export function fleet(replicas, minutes, step) {
  const input_series = replicas.flatMap((replica, index) =>
    scrapesOf(replica, replica.instance ?? `replica-${index}`, minutes, step),
  );
  // Two contracts of one replica share its route's series.
  const distinct = new Map(input_series.map((each) => [each.series, each]));
  return { interval: `${step * 60}s`, input_series: [...distinct.values()] };
}
