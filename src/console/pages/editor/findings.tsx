import type { Parsed } from "../../../api/shapes/contracts.js";
import type { Mark, Position } from "../../editor/codemirror.js";
import { Badge, State } from "../../parts/badge.js";
import { Notice } from "../../parts/states.js";
import { counted } from "../../text/figures.js";

const findingsOf = ({ problems, refusals, warnings }: Parsed) => [
  ...problems.map((each) => ({ ...each, severity: "error" as const, refusal: false })),
  ...refusals.map((each) => ({ ...each, severity: "error" as const, refusal: true })),
  ...warnings.map((each) => ({ ...each, severity: "warning" as const, refusal: false })),
];

export const marksOf = (parsed: Parsed): Mark[] =>
  findingsOf(parsed).filter(({ line }) => line !== undefined);

export function Findings({ parsed, onShow }: { parsed: Parsed; onShow(at: Position): void }) {
  const { contract, problems } = parsed;
  return (
    <>
      {parsed.valid && contract ? (
        <Notice tone="good">
          <strong>A valid contract:</strong> {contract.name} {contract.version}, with{" "}
          {counted(contract.fields.length, "field")} and {counted(contract.rules.length, "rule")}.
        </Notice>
      ) : (
        <Notice tone="bad">
          <strong>Not a valid contract:</strong> {counted(problems.length, "problem")}.
        </Notice>
      )}
      <ul class="entries" aria-label="Problems">
        {findingsOf(parsed).map((finding, index) => (
          <li key={index}>
            <div class="row">
              {finding.refusal ? <Badge tone="bad">cannot publish</Badge> : <State of={finding.severity} />}
              {finding.line !== undefined && (
                <button type="button" class="as-link" onClick={() => onShow(finding)}>
                  Line {finding.line}
                </button>
              )}
            </div>
            <p>{finding.message}</p>
          </li>
        ))}
      </ul>
    </>
  );
}
