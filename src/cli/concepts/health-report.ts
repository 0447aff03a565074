import { formatProblem } from "../../errors/load-error.js";
import { printable } from "../../evolution/diff/report/text.js";
import type { Health } from "../../semantic/health/index.js";
import { counted, say, tell } from "../command.js";

/** Of each kind. A new scheme's unused concepts would bury all else. */
const MOST_WARNINGS = 10;

/** Gives the number of errors. */
export function sayHealth({ findings, coverage }: Health): number {
  for (const { contract, version, fields, bound } of coverage) {
    const share = fields === 0 ? "" : ` (${Math.floor((100 * bound) / fields)}%)`;
    say(printable(`bound   ${contract} ${version}: ${bound} of ${counted(fields, "field")}${share}`));
  }
  const warnings = new Map<string, number>();
  for (const finding of findings) {
    const { severity, code, message } = finding;
    const line = printable(formatProblem({ ...finding, message: `${severity}: ${message} [${code}]` }));
    if (severity === "error") say(line);
    else if ((warnings.set(code, (warnings.get(code) ?? 0) + 1).get(code) ?? 0) <= MOST_WARNINGS) tell(line);
  }
  for (const [code, count] of warnings) {
    if (count > MOST_WARNINGS)
      tell(`and ${count - MOST_WARNINGS} more of ${code}, which weir concepts --json lists`);
  }
  return findings.filter(({ severity }) => severity === "error").length;
}
