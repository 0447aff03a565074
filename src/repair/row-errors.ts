// A CSV row's dead letter is replayed as its JSON, which does not show what was wrong with its cells or its header.

import { cellTypeOf } from "../codec/csv/cell-type.js";
import { withDoubts } from "../codec/csv/doubts.js";
import { decodeJson } from "../codec/json.js";
import type { CompiledContract } from "../contract/compiled-contract.js";
import type { SourceMessage } from "../transport/ports.js";
import { fieldAt } from "../value/json-object.js";
import { jsonEqual } from "../value/json-value.js";
import type { Limits } from "../value/limits.js";
import type { Shape } from "../value/shape.js";
import type { Finding } from "../value/violation.js";
import type { StoredViolation } from "./letter.js";
import { parseSteps } from "./paths.js";

const OF_A_CELL = ["ambiguous", "rounded_number"];
const OF_THE_HEADER = ["duplicate_column", "missing_column"];

/** `versions` are those of the letter's contract, and `patched` is the payload after any patch. */
export function rowErrorsOf(
  errors: readonly StoredViolation[],
  { versions, judging }: { versions: readonly CompiledContract[]; judging: CompiledContract | undefined },
  { original, patched }: { original: Buffer | null; patched: Buffer | null },
  limits: Limits,
): Pick<SourceMessage, "amend" | "unreadable"> {
  const broken = errors.find(({ code, expected }) => code === "malformed" && expected === "CSV");
  if (broken && patched === original)
    return { unreadable: { code: "malformed", format: "CSV", cause: broken.actual } };
  // Lost digits are only a warning until the field is an integer.
  const own = errors.filter(({ code, severity, path }) =>
    severity === "error"
      ? OF_A_CELL.includes(code) || OF_THE_HEADER.includes(code)
      : code === "rounded_number" && judging !== undefined && wantsInteger(judging.shape, path),
  );
  if (own.length === 0 || original === null || patched === null) return {};

  const [before, after] = [decodeJson(original, limits), decodeJson(patched, limits)];
  const hasField = versions.some(({ shape }) =>
    shape.fieldNames.some((name) => fieldAt(after, [name]) !== undefined),
  );
  const stillHolds = ({ code, path }: StoredViolation): boolean => {
    // The contract finds a required field missing by itself, but not that the row has none of its fields.
    if (code === "missing_column") return !hasField;
    const keys = (parseSteps(path) ?? []).map(String);
    // The JSON has only the first of two cells, and a patch is not shown the other.
    return code === "duplicate_column" || jsonEqual(fieldAt(before, keys), fieldAt(after, keys));
  };
  const kept = own
    .filter(stillHolds)
    .map((error) => ({ ...error, severity: "error", label: "*" }) as Finding);
  return kept.length === 0 ? {} : { amend: (findings) => withDoubts(findings, kept) };
}

function wantsInteger(root: Shape, path: string): boolean {
  const shape = (parseSteps(path) ?? []).reduce<Shape | undefined>(
    (each, key) => each?.field(String(key)),
    root,
  );
  return shape !== undefined && cellTypeOf([shape]).number === "integer";
}
