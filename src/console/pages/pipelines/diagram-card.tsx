import { useLayoutEffect, useRef } from "preact/hooks";
import type { Run } from "../../../api/shapes/runs.js";
import { Icon } from "../../parts/badge.js";
import { Button } from "../../parts/controls.js";
import { Card } from "../../parts/layout.js";
import { Empty, Notice } from "../../parts/states.js";
import { Time } from "../../parts/values.js";
import { link } from "../../shell/location.js";
import { Diagram } from "./diagram.js";
import { formOf, STEPS } from "./forms.js";
import { PartForm } from "./part-form.js";
import type { Part } from "./parts.js";
import { StepAdder } from "./step-adder.js";
import type { Draft, Yaml } from "./use-draft.js";
import type { Place } from "./yaml/blocks.js";

export interface Selection {
  readonly place: Place;
  readonly isOpen: boolean;
}

interface Props {
  readonly yaml: Yaml;
  readonly draft: Draft;
  readonly run: Run | null;
  readonly selection: Selection | undefined;
  hasProblem(part: Part): boolean;
  onSelect(selection: Selection | undefined): void;
}

const REMOVABLE = new Set<Place>(["contract", "output_contract", "dlq"]);

export function DiagramCard({ yaml, draft, run, selection, hasProblem, onSelect }: Props) {
  const { text, drawing, fault, edit } = draft;
  const part = drawing?.parts.find(({ place }) => place === selection?.place);
  const steps = drawing?.parts.filter(({ place }) => typeof place === "number").length ?? 0;

  // An edit redraws the control that made it, so the keyboard is put where the user would go on.
  const frame = useRef<HTMLDivElement>(null);
  const focusNext = useRef<string>(undefined);
  useLayoutEffect(() => {
    if (focusNext.current) frame.current?.querySelector<HTMLElement>(focusNext.current)?.focus();
    focusNext.current = undefined;
  });
  function goOn(place: Place, isOpen: boolean, focus = `[data-place="${place}"]`) {
    focusNext.current = focus;
    onSelect({ place, isOpen });
  }

  function add(kind: string) {
    const index = typeof part?.place === "number" ? part.place + 1 : steps;
    if (edit(() => yaml.addStep(text, index, `${kind}: ${STEPS.get(kind)?.start}`)))
      goOn(index, true, ".part-form :is(input, select)");
  }
  function move(from: number, to: number) {
    const button = `.part-form .moves > :nth-child(${to < from ? 1 : 2})`;
    if (edit(() => yaml.moveStep(text, Math.min(from, to)))) goOn(to, true, button);
  }
  function remove(place: Place) {
    const next = typeof place === "string" ? place : place > 0 ? place - 1 : "contract";
    if (edit(() => yaml.removePart(text, place))) goOn(next, false);
  }

  // Beside the control that asked for it, as the card's top may be out of sight.
  const refusal = draft.refusal && (
    <div role="alert">
      <Notice tone="warn">The diagram cannot make this change. Make it in the YAML.</Notice>
    </div>
  );

  function formFor(part: Part) {
    const [{ place }, form] = [part, formOf(part)];
    const open = () => ({
      filled: yaml.readForm(text, place, form),
      apply: (filled: Parameters<Yaml["applyForm"]>[3]) =>
        edit(() => yaml.applyForm(text, place, form, filled), true),
    });
    const isStep = typeof place === "number";
    return (
      <fieldset
        class="part-form"
        aria-label={form.title}
        onKeyDown={({ key }) => key === "Escape" && goOn(place, false)}
      >
        <PartForm key={`${place} ${draft.revision}`} form={form} open={open} />
        {refusal}
        {(isStep || (REMOVABLE.has(place) && part.isWritten)) && (
          <div class="row moves">
            {isStep && (
              <>
                <Button disabled={place === 0} onClick={() => move(place, place - 1)}>
                  Move up
                </Button>
                <Button disabled={place === steps - 1} onClick={() => move(place, place + 1)}>
                  Move down
                </Button>
              </>
            )}
            <Button onClick={() => remove(place)}>Remove</Button>
          </div>
        )}
      </fieldset>
    );
  }

  // In the card's head, so that the drawing does not jump at each keystroke that breaks or mends the YAML.
  const remark = fault ? (
    <span class="small">
      <Icon tone="warn" /> {drawing && "Last good drawing: "}
      <button type="button" class="as-link" onClick={() => draft.editor?.show(fault)}>
        line {fault.line}
      </button>{" "}
      is broken
    </span>
  ) : (
    run && (
      <span class="muted small">
        Counts from <a href={link(["runs", run.id])}>the last run</a>, <Time at={run.startedAt} />
      </span>
    )
  );
  const form = part && selection?.isOpen && !fault && formFor(part);
  return (
    <Card title="Diagram" actions={remark}>
      {!form && refusal}
      <div ref={frame} class={fault && "stale"}>
        {drawing ? (
          <Diagram
            {...{ drawing, run, hasProblem, form }}
            selected={part?.place}
            adder={<StepAdder after={part?.place} disabled={fault !== undefined} onAdd={add} />}
            onPick={({ place }) =>
              onSelect({ place, isOpen: place !== selection?.place || !selection.isOpen })
            }
          />
        ) : (
          <Empty title="Nothing to draw yet" />
        )}
      </div>
    </Card>
  );
}
