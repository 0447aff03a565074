import type { Parsed, VersionDetail } from "../../../api/shapes/contracts.js";
import type { Mark, Position } from "../../editor/codemirror.js";
import { Badge, State } from "../../parts/badge.js";
import { Notice } from "../../parts/states.js";
import { counted } from "../../text/figures.js";

const findingsOf = ({ problems, refusals, warnings }: Parsed) => [
  ...problems.map((each) => ({ ...each, severity: "error" as const, refusal: false })),
  ...refusals.map((each) => ({ ...each, severity: "error" as const, refusal: true })),
  ...warnings.map((each) => ({ ...each, severity: "warning" as const, refusal: false })),
];

type Files = VersionDetail["files"];

const isInEditor = ({ line, file }: { line?: number; file?: string }, others: Files = []) =>
  line !== undefined && !others.some(({ path }) => path === file);

export const marksOf = (parsed: Parsed, others?: Files): Mark[] =>
  findingsOf(parsed).filter((finding) => isInEditor(finding, others));

interface Props {
  readonly parsed: Parsed;
  /** The files that the edited one refers to. */
  readonly others: Files | undefined;
  onShow(at: Position): void;
}

export function Findings({ parsed, others, onShow }: Props) {
  const { contract, problems } = parsed;
  return (
    <>
      {parsed.valid && contract ? (
        <Notice tone={parsed.refusals.length > 0 ? "plain" : "good"}>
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
              {isInEditor(finding, others) ? (
                <button type="button" class="as-link" onClick={() => onShow(finding)}>
                  Line {finding.line}
                </button>
              ) : (
                finding.line !== undefined && (
                  <code>
                    {finding.file}:{finding.line}
                  </code>
                )
              )}
            </div>
            <p>{finding.message}</p>
            {finding.details?.length ? (
              <details>
                <summary>Details</summary>
                <pre>{finding.details.join("\n")}</pre>
              </details>
            ) : null}
          </li>
        ))}
      </ul>
    </>
  );
}
