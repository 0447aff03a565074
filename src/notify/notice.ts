import { hash } from "node:crypto";
import type { AlertSeverity } from "../contract/format/quality.js";
import { describeBreach } from "../quality/describe-breach.js";
import type { BreachChange } from "../quality/events.js";
import type { ViolationCount } from "../quality/report.js";
import { settingsOf } from "../quality/thresholds.js";

/** Which Weir speaks. */
export interface Sender {
  readonly namespace: string;
  readonly host: string;
}

/** The start or end of a breach, as a webhook gets it. It holds nothing of any message. */
export interface Notice extends Sender {
  readonly weir: 1;
  readonly event: "breach_started" | "breach_ended";
  /** The same for a breach's start and its end. */
  readonly id: string;
  readonly time: string;
  readonly summary: string;
  readonly route: string;
  readonly mode: "enforce" | "observe";
  readonly paused: boolean;
  readonly contract: { readonly name: string; readonly version: string };
  readonly owner: { readonly team: string; readonly contact?: string | undefined } | null;
  readonly severity: AlertSeverity;
  readonly runbook: string | null;
  readonly threshold: string;
  readonly rule: string | null;
  readonly limit: number;
  /** Null at the end. */
  readonly value: number | null;
  readonly window: { readonly seconds: number; readonly messages: number; readonly invalid: number };
  readonly top_violations: readonly ViolationCount[];
}

export function noticeOf(route: string, change: BreachChange, { namespace, host }: Sender): Notice {
  const { started, breach, contract, report, mode, paused } = change;
  const { name, version, definition } = contract;
  const { alerts, window } = settingsOf(definition);
  const { threshold, rule = null, limit } = breach;
  return {
    weir: 1,
    event: started ? "breach_started" : "breach_ended",
    // With the host in it, one replica's recovery does not close another's incident.
    id: hash("sha256", JSON.stringify([namespace, host, route, name, threshold, rule])).slice(0, 32),
    time: new Date(change.at).toISOString(),
    summary: `${name} ${version} on the route ${route}: ${describeBreach(breach, started)}`,
    ...{ namespace, host, route, mode, paused },
    contract: { name, version },
    owner: definition.governance.owner ?? null,
    severity: alerts.severity,
    runbook: alerts.runbook ?? null,
    ...{ threshold, rule, limit },
    value: started ? breach.value : null,
    window: { seconds: window / 1000, messages: report.messages, invalid: report.invalid },
    top_violations: report.topViolations,
  };
}
