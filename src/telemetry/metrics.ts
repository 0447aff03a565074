import { Counter, Gauge, Registry } from "prom-client";
import { RouteHistogram } from "./route-histogram.js";

const PARTITION = ["route", "source", "partition"] as const;
const CONTRACT = ["route", "contract"] as const;
const VERSION = [...CONTRACT, "version"] as const;
const THRESHOLD = [...VERSION, "threshold", "rule"] as const;

export type Metrics = ReturnType<typeof createMetrics>;

/** Every metric that Weir exports. A label's value comes from a contract or the configuration, never a message. */
export function createMetrics() {
  const registry = new Registry();
  const registers = [registry];
  const counter = <Label extends string>(name: string, help: string, ...labelNames: Label[]) =>
    new Counter({ name, help, labelNames, registers });
  const gauge = <Label extends string>(name: string, help: string, ...labelNames: Label[]) =>
    new Gauge({ name, help, labelNames, registers });

  // prom-client's default metrics keep a 10 ms timer running, which an idle sidecar would pay for.
  const cpu = counter("process_cpu_seconds_total", "User and system CPU time.");
  const memory = gauge("process_resident_memory_bytes", "Resident memory.");
  const started = gauge("process_start_time_seconds", "When the process started, in seconds since 1970.");
  started.set(Math.round(performance.timeOrigin / 1000));

  return {
    messages: counter(
      "weir_messages_total",
      "Messages acknowledged.",
      "route",
      "contract",
      "version",
      "outcome",
    ),
    judged: counter(
      "weir_judged_messages_total",
      "Messages by what each contract said of them, whatever became of them afterwards.",
      ...([...VERSION, "outcome"] as const),
    ),
    deadLetters: counter("weir_dead_letters_total", "Dead letters stored.", "route", "reason"),
    truncated: counter(
      "weir_dead_letters_truncated_total",
      "Dead letters stored without their payload.",
      "route",
    ),
    violations: counter(
      "weir_violations_total",
      "Violations found. A message can have several.",
      ...(["route", "contract", "version", "code", "path", "rule", "severity"] as const),
    ),
    shadowMessages: counter(
      "weir_shadow_messages_total",
      "Messages by what a shadow version said of them.",
      ...([...VERSION, "result"] as const),
    ),
    shadowViolations: counter(
      "weir_shadow_violations_total",
      "Violations in the messages that only a shadow version rejects.",
      ...([...VERSION, "code", "path", "rule"] as const),
    ),
    deliveryErrors: counter(
      "weir_delivery_errors_total",
      "Failed attempts at a source or sink.",
      "route",
      "role",
    ),
    lag: gauge("weir_source_lag_messages", "Messages not yet acknowledged.", ...PARTITION),
    state: gauge("weir_route_state", "1 for the state that the route is in.", "route", "state"),
    contractInfo: gauge(
      "weir_contract_info",
      "1 for each contract version that the route judges by.",
      ...(["route", "contract", "version", "status", "team"] as const),
    ),
    routeInfo: gauge("weir_route_info", "1 for each route, with its mode.", "route", "mode"),
    backlogAge: gauge(
      "weir_source_backlog_age_seconds",
      "Age of the oldest message not yet acknowledged; 0 when there is none.",
      ...PARTITION,
    ),
    retention: gauge("weir_source_retention_seconds", "How long the source keeps a message.", ...PARTITION),

    ruleMessages: counter(
      "weir_rule_messages_total",
      "Messages by what a rule said of them.",
      ...([...VERSION, "rule", "result"] as const),
    ),
    fields: counter(
      "weir_fields_total",
      "Fields that completeness counts, by whether they had a value.",
      ...([...VERSION, "state"] as const),
    ),
    fieldValues: counter(
      "weir_field_values_total",
      "Messages by whether one field had a value.",
      ...([...VERSION, "path", "state"] as const),
    ),
    stale: counter(
      "weir_stale_messages_total",
      "Messages by whether their event was recent when they were produced.",
      ...([...VERSION, "state"] as const),
    ),
    duplicates: counter(
      "weir_duplicate_messages_total",
      "Messages by whether their key was seen before within the window.",
      ...([...VERSION, "state"] as const),
    ),
    latency: counter(
      "weir_latency_messages_total",
      "Messages by whether they were acknowledged within a percentile's target.",
      ...([...VERSION, "rule", "result"] as const),
    ),
    lastMessage: gauge(
      "weir_last_message_timestamp_seconds",
      "When a message of the contract was last acknowledged; before the first, when the route started.",
      ...CONTRACT,
    ),
    violationRatio: gauge("weir_quality_violation_ratio", "This replica's violation rate.", ...CONTRACT),
    score: gauge("weir_quality_score", "This replica's quality score, from 0 to 100.", ...CONTRACT),
    completeness: gauge("weir_quality_completeness_ratio", "This replica's completeness.", ...CONTRACT),
    threshold: gauge("weir_quality_threshold", "A threshold or setting of the contract.", ...THRESHOLD),
    breached: gauge(
      "weir_quality_breached",
      "1 while this replica's window breaches a threshold.",
      ...THRESHOLD,
    ),
    breachPaused: gauge(
      "weir_quality_paused",
      "1 while a breach of the contract pauses the route.",
      ...CONTRACT,
    ),
    qualityInfo: gauge(
      "weir_quality_info",
      "1 for each contract of a route, with what its alerts carry.",
      ...([...VERSION, "team", "contact", "severity", "runbook_url", "mode"] as const),
    ),
    notices: counter("weir_notices_total", "Notices of a breach or its end.", "channel", "result"),

    runs: counter("weir_runs_total", "Runs that have ended, by how.", "route", "status"),
    reloads: counter("weir_reloads_total", "Reloads of the contracts and the configuration.", "result"),
    reloadFailed: gauge(
      "weir_reload_failed",
      "1 while a reload is refused or a followed store is down, and an older set runs.",
    ),
    messageAge: new RouteHistogram(
      registry,
      "weir_message_age_seconds",
      "Time from a message's own timestamp to its acknowledgement.",
      [0.01, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300, 900, 3600, 21_600, 86_400],
    ),
    batchDuration: new RouteHistogram(
      registry,
      "weir_batch_duration_seconds",
      "Time from taking a batch to acknowledging it.",
      [0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60],
    ),
    contentType: registry.contentType,
    render(): Promise<string> {
      const { user, system } = process.cpuUsage();
      cpu.reset();
      cpu.inc((user + system) / 1e6);
      memory.set(process.memoryUsage.rss());
      return registry.metrics();
    },
  };
}
