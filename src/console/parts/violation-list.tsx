import type { PlacedViolation } from "../../api/shapes/basics.js";
import { State } from "./badge.js";
import { CauseName } from "./values.js";

interface Props {
  readonly of: readonly PlacedViolation[];
  readonly onShow?: (place: NonNullable<PlacedViolation["place"]>) => void;
}

export function ViolationList({ of, onShow }: Props) {
  return (
    <ul class="entries" aria-label="Violations">
      {of.map((violation, index) => {
        const { severity, message, expected, actual, place } = violation;
        return (
          <li key={index}>
            <div class="row">
              <State of={severity} />
              <span>
                <CauseName of={violation} />
              </span>
              {place && onShow && (
                <button type="button" class="as-link" onClick={() => onShow(place)}>
                  Line {place.line}
                </button>
              )}
            </div>
            <p>{message}</p>
            <p class="muted small">
              Expected <code>{expected}</code>, found <code>{actual}</code>
            </p>
          </li>
        );
      })}
    </ul>
  );
}
