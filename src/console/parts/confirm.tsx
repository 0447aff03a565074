import type { ComponentChildren } from "preact";
import { useEffect, useId, useRef } from "preact/hooks";
import { useAction } from "../data/use-action.js";
import { Button } from "./controls.js";
import { Failure } from "./states.js";

interface Props {
  /** The words on both buttons. */
  readonly verb: string;
  readonly question: string;
  readonly children: ComponentChildren;
  act(): Promise<unknown>;
  onDone(): void;
}

/** A button that asks before it changes what production does. */
export function Confirm({ verb, question, children, act, onDone }: Props) {
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  const close = () => dialog.current?.close();
  // If someone else acts first, an open "Pause" must not turn into "Resume" under the pointer.
  useEffect(close, [question]);
  const action = useAction(act, () => {
    close();
    onDone();
  });
  return (
    <>
      <Button onClick={() => dialog.current?.showModal()}>{verb}</Button>
      <dialog ref={dialog} aria-labelledby={id} onClose={action.reset}>
        <div class="stack">
          <h2 id={id}>{question}</h2>
          <p>{children}</p>
          <Failure error={action.error} />
          <div class="row end">
            <Button onClick={close}>Cancel</Button>
            <Button primary busy={action.busy} onClick={action.run}>
              {verb}
            </Button>
          </div>
        </div>
      </dialog>
    </>
  );
}
