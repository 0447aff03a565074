import { isUtf8 } from "node:buffer";
import { cellsByName, type RawRow } from "../../codec/csv/raw-row.js";
import type { Batch, SourceMessage } from "../../transport/ports.js";
import type { Outcome } from "../../value/outcome.js";
import { toViolation } from "../../value/violation.js";

const MARKS = { error: "", warning: "warning: " };

/** What is wrong with each of a batch's records, as lines. */
export function describeBatch(
  { origin, messages }: Batch,
  outcomes: readonly Outcome[],
  json: boolean,
): string {
  const file = origin.address.slice("file:".length);
  let lines = "";
  for (const [index, { kind, findings }] of outcomes.entries()) {
    if (findings.length === 0) continue;
    const message = messages[index] as SourceMessage;
    const line = message.position !== null && "line" in message.position ? message.position.line : undefined;
    if (!json)
      for (const found of findings) lines += `${file}:${line}  ${MARKS[found.severity]}${found.message}\n`;
    else if (kind === "invalid")
      lines += `${JSON.stringify({ file, line, ...rawOf(message), errors: findings.map(toViolation) })}\n`;
  }
  return lines;
}

function rawOf({ value, properties }: SourceMessage): { raw: unknown; encoding?: "base64" | undefined } {
  if (properties?.csv) return { raw: cellsByName(properties.csv as RawRow) };
  const encoding = value === null || isUtf8(value) ? undefined : "base64";
  return { raw: value?.toString(encoding), encoding };
}
