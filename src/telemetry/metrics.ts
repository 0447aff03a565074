import { Counter, Gauge, Registry } from "prom-client";
import { RouteHistogram } from "./route-histogram.js";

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
    deliveryErrors: counter(
      "weir_delivery_errors_total",
      "Failed attempts at a source or sink.",
      "route",
      "role",
    ),
    lag: gauge("weir_source_lag_messages", "Messages not yet acknowledged.", "route", "source", "partition"),
    state: gauge("weir_route_state", "1 for the state that the route is in.", "route", "state"),
    contractInfo: gauge(
      "weir_contract_info",
      "1 for each contract version that the route judges by.",
      ...(["route", "contract", "version", "status", "team"] as const),
    ),
    reloads: counter("weir_reloads_total", "Reloads of the contracts and the configuration.", "result"),
    reloadFailed: gauge("weir_reload_failed", "1 while the files on disk are refused and an older set runs."),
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
