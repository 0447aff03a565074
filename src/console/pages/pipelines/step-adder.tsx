import { useState } from "preact/hooks";
import { Button } from "../../parts/controls.js";
import { STEPS } from "./forms.js";
import type { Place } from "./yaml/blocks.js";

interface Props {
  /** The selected part. A new step goes after it if that is a step, and otherwise last. */
  readonly after: Place | undefined;
  readonly disabled: boolean;
  onAdd(kind: string): void;
}

export function StepAdder({ after, disabled, onAdd }: Props) {
  const [kind, setKind] = useState("rename");
  return (
    <>
      <select aria-label="Kind of step" value={kind} onChange={(event) => setKind(event.currentTarget.value)}>
        {[...STEPS].map(([each, { title }]) => (
          <option key={each} value={each}>
            {title}
          </option>
        ))}
      </select>
      <Button disabled={disabled} onClick={() => onAdd(kind)}>
        {typeof after === "number" ? `Add after step ${after + 1}` : "Add a step"}
      </Button>
    </>
  );
}
