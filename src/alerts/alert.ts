import { CONTRACT, OWNER } from "./labels.js";
import { aggregate, bare, binary, duration, type Labels, on, relabel } from "./promql.js";
import type { Scope } from "./scope.js";

export interface Alert {
  readonly name: string;
  /** The `threshold` label of what a contract must set to get this alert; without it, every contract does. */
  readonly threshold?: string;
  /** What it is about: a contract of a route, a route or a deployment. */
  readonly about: Labels;
  /** How long the condition must hold, in seconds. */
  readonly pending: number;
  /** It can wait until morning, so it is a warning at most. */
  readonly canWait?: true;
  /** Templates. */
  readonly summary: string;
  readonly description: string;
  condition(scope: Scope): string;
  /** For an alert whose owners are no longer scraped. */
  owners?(scope: Scope): string;
}

export interface AlertingRule {
  readonly alert: string;
  readonly expr: string;
  readonly for?: string;
  readonly labels?: Readonly<Record<string, string>>;
  readonly annotations: Readonly<Record<string, string>>;
}

export function alertingRule(alert: Alert, scope: Scope): AlertingRule {
  const { name, pending, summary, description } = alert;
  return {
    alert: name,
    expr: bare(withOwners(alert, scope)),
    ...(pending > 0 && { for: duration(pending) }),
    annotations: {
      summary,
      description,
      runbook: `docs/runbook.md#${name.toLowerCase()}`,
      runbook_url: "{{ $labels.runbook_url }}",
    },
  };
}

// Severity is settled in the query. Label templates that map two series to the same labels fail the rule.
function withOwners(alert: Alert, scope: Scope): string {
  const { about } = alert;
  const declared = alert.owners?.(scope) ?? scope.owners;
  const owners = alert.canWait ? relabel(declared, "severity", "warning", "severity", "critical") : declared;
  const condition = alert.condition(scope);
  if (about === CONTRACT) return binary(condition, `* ${on(about)} group_left (${OWNER.join(", ")})`, owners);
  // A route may have many contracts: each distinct owner gets one alert.
  return binary(condition, `* ${on(about)} group_right ()`, aggregate("group", [...about, ...OWNER], owners));
}
