import { stringify } from "yaml";
import type { AlertingRule } from "./alert.js";
import { printable } from "./text.js";

export interface RecordingRule {
  readonly record: string;
  readonly expr: string;
}

/** One group, because Prometheus keeps the order within a group, and alerts read what was just recorded. */
export function ruleFile(
  header: readonly string[],
  name: string,
  rules: readonly (RecordingRule | AlertingRule)[],
): string {
  const comment = header.map((line) => `# ${printable(line)}\n`).join("");
  // Kubernetes reads a PrometheusRule as YAML 1.1, where an unquoted `no` is false.
  const options = { version: "1.1", lineWidth: 0, aliasDuplicateObjects: false } as const;
  return comment + stringify({ groups: [{ name: printable(name), rules }] }, options);
}
