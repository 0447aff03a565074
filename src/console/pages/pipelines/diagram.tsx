import "./diagram.css";
import type { ComponentChildren } from "preact";
import type { Run } from "../../../api/shapes/runs.js";
import { Badge } from "../../parts/badge.js";
import { formOf } from "./forms.js";
import { countAt } from "./part-counts.js";
import type { Drawing, Part } from "./parts.js";
import type { Place } from "./yaml/blocks.js";

interface Props {
  readonly drawing: Drawing;
  readonly selected: Place | undefined;
  /** The selected part's form, while it is open. */
  readonly form: ComponentChildren;
  /** What stands between the last step and the output contract. */
  readonly adder: ComponentChildren;
  readonly run: Run | null;
  hasProblem(part: Part): boolean;
  onPick(part: Part): void;
}

const MOST_DETAILS = 4;
const OUTCOMES = new Map([
  ["halt", "A bad record stops the run"],
  ["collect", "Bad records are collected"],
]);
const MOVES = new Map([
  ["ArrowDown", 1],
  ["ArrowUp", -1],
]);

/** These cannot fail a record. */
const NEVER_REJECTS = new Set(["name", "from", "dlq", "select", "drop"]);

function moveFocus(event: KeyboardEvent) {
  const [from, by] = [event.currentTarget as HTMLElement, MOVES.get(event.key)];
  if (by === undefined) return;
  const heads = [...(from.closest(".diagram")?.querySelectorAll<HTMLElement>(".part-head") ?? [])];
  heads[heads.indexOf(from) + by]?.focus();
  event.preventDefault();
}

/** The way of a record, from the top down. A dashed line leads from all that can reject one to the dead letters. */
export function Diagram({ drawing, selected, form, adder, run, hasProblem, onPick }: Props) {
  const { parts, onViolation } = drawing;
  const rejects = (part: Part) => part.isWritten && !NEVER_REJECTS.has(part.kind);
  const firstBranch = parts.findIndex(rejects);
  return (
    <ol class="diagram" aria-label="Diagram">
      {parts.map((part, index) => {
        const { place, isWritten, details, note } = part;
        const isSelected = place === selected;
        const counted = run && (isWritten || place === "dlq") && countAt(part, parts, run);
        const role = typeof place === "number" ? "step" : place;
        const rail =
          firstBranch < 0 || index < firstBranch ? undefined : index === firstBranch ? "top" : "on";
        return (
          <li key={place} data-role={role} data-rail={rail}>
            {place === "output_contract" && <div class="adder">{adder}</div>}
            <div
              class="part"
              data-written={isWritten}
              data-selected={isSelected}
              data-rejects={rejects(part)}
            >
              <button
                type="button"
                class="part-head"
                data-place={place}
                aria-current={isSelected || undefined}
                aria-expanded={isSelected && Boolean(form)}
                onClick={() => onPick(part)}
                onKeyDown={moveFocus}
              >
                <span class="part-title">
                  {typeof place === "number" && <span class="ordinal">{place + 1}</span>}{" "}
                  <strong>{formOf(part).title}</strong> {!isWritten && <span class="small">none</span>}
                  {hasProblem(part) && <Badge tone="bad">problem</Badge>}{" "}
                  {counted && <span class="part-count">{counted}</span>}
                </span>
                {details.slice(0, MOST_DETAILS).map((line, at) => (
                  <code key={at}>{line}</code>
                ))}
                {details.length > MOST_DETAILS && (
                  <span class="muted small">and {details.length - MOST_DETAILS} more</span>
                )}
                {place === "dlq" && OUTCOMES.has(onViolation) && (
                  <span class="muted small">{OUTCOMES.get(onViolation)}</span>
                )}
                {note && <span class="part-note">{note}</span>}
              </button>
              {isSelected && form}
            </div>
          </li>
        );
      })}
    </ol>
  );
}
