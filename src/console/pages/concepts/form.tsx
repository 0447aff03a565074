import type { ComponentChildren } from "preact";
import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import { Button } from "../../parts/controls.js";
import { Notice } from "../../parts/states.js";

const MOST_SUGGESTED = 50;

interface TextProps {
  readonly label: string;
  readonly value: string;
  /** With this, it is a text area. */
  readonly rows?: number;
  readonly code?: boolean;
  readonly placeholder?: string;
  readonly suggestions?: readonly string[];
  onChange(value: string): void;
}

export function Text({ label, value, rows, code, placeholder, suggestions, onChange }: TextProps) {
  const id = useId();
  const common = {
    ...{ id, value, placeholder, spellcheck: !code, class: code ? "code" : "prose" },
    onInput: (event: Event) => onChange((event.currentTarget as HTMLInputElement).value),
  };
  const fitting = suggestions?.filter((each) => each.toLowerCase().includes(value.toLowerCase()));
  return (
    <div class="field text">
      <label for={id}>{label}</label>
      {rows ? (
        <textarea rows={rows} {...common} />
      ) : (
        <input autocomplete="off" list={fitting && `${id}-list`} {...common} />
      )}
      {fitting && (
        <datalist id={`${id}-list`}>
          {fitting.slice(0, MOST_SUGGESTED).map((each) => (
            <option key={each} value={each} />
          ))}
        </datalist>
      )}
    </div>
  );
}

export function Check({
  label,
  value,
  onChange,
}: {
  label: string;
  value: boolean;
  onChange(value: boolean): void;
}) {
  return (
    <label class="check">
      <input type="checkbox" checked={value} onChange={() => onChange(!value)} />
      {label}
    </label>
  );
}

/** A form's values, and for each the props of its control. */
export function useValues<Values extends object>(initial: Values) {
  const [values, setValues] = useState(initial);
  const control = <Key extends keyof Values>(key: Key) => ({
    value: values[key],
    onChange: (value: Values[Key]) => setValues((last) => ({ ...last, [key]: value })),
  });
  return [values, control] as const;
}

/** The keys whose values differ, with null for one that is no longer set. */
export function changedKeys(before: object, after: object): Record<string, unknown> {
  const was = new Map(Object.entries(before));
  const differing = Object.entries(after).filter(
    ([key, value]) => JSON.stringify(value) !== JSON.stringify(was.get(key)),
  );
  return Object.fromEntries(differing.map(([key, value]) => [key, value ?? null]));
}

export const nameFault = (name: string): string | undefined =>
  /^\p{L}[\p{L}\p{M}\p{N}_-]{0,99}$/u.test(name)
    ? undefined
    : "The name must be a word of at most 100 letters, digits, _ and -, that starts with a letter.";

interface DialogProps {
  readonly title: string;
  readonly children: ComponentChildren;
  /** Gives what is wrong, if the form must stay open. */
  submit(): string | undefined;
  onClose(): void;
}

export function FormDialog({ title, children, submit, onClose }: DialogProps) {
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  const [fault, setFault] = useState<string>();
  useLayoutEffect(() => dialog.current?.showModal(), []);
  function done(event: Event): void {
    event.preventDefault();
    const found = submit();
    setFault(found);
    if (found === undefined) dialog.current?.close();
  }
  return (
    <dialog ref={dialog} class="form" aria-labelledby={id} onClose={onClose}>
      <form class="stack" onSubmit={done}>
        <h2 id={id}>{title}</h2>
        {children}
        <div role="alert">{fault && <Notice tone="bad">{fault}</Notice>}</div>
        <div class="row end">
          <Button onClick={() => dialog.current?.close()}>Cancel</Button>
          <Button primary submit>
            Keep this edit
          </Button>
        </div>
      </form>
    </dialog>
  );
}
