import type { ComponentChildren } from "preact";
import { useId } from "preact/hooks";
import { linkWith } from "../shell/location.js";

interface ButtonProps {
  readonly primary?: boolean;
  readonly submit?: boolean;
  readonly busy?: boolean;
  readonly disabled?: boolean;
  readonly label?: string;
  readonly onClick?: () => void;
  readonly children: ComponentChildren;
}

/** It is never natively disabled, which would drop the keyboard's focus just after a press. */
export function Button({ primary, submit, busy, disabled, label, onClick, children }: ButtonProps) {
  const off = busy || disabled;
  return (
    <button
      type={submit ? "submit" : "button"}
      class={primary ? "button primary" : "button"}
      aria-disabled={off}
      aria-busy={busy}
      aria-label={label}
      onClick={(event) => (off ? event.preventDefault() : onClick?.())}
    >
      {children}
    </button>
  );
}

export type Option = string | readonly [value: string, label: string];
const pairOf = (option: Option) => (typeof option === "string" ? ([option, option] as const) : option);

interface SelectProps {
  readonly label: string;
  readonly value: string | undefined;
  readonly options: readonly Option[];
  onChange(value: string): void;
}

export function Select({ label, value = "", options, onChange }: SelectProps) {
  const id = useId();
  const pairs = options.map(pairOf);
  // A shared link can name what is no longer among the choices.
  if (!pairs.some(([each]) => each === value)) pairs.push([value, value]);
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <select id={id} value={value} onChange={(event) => onChange(event.currentTarget.value)}>
        {pairs.map(([each, text]) => (
          <option key={each} value={each}>
            {text}
          </option>
        ))}
      </select>
    </div>
  );
}

interface TabsProps {
  readonly label: string;
  /** The parameter of the address that holds the choice. */
  readonly name: string;
  readonly value: string;
  readonly options: readonly Option[];
}

export function Tabs({ label, name, value, options }: TabsProps) {
  return (
    <nav class="tabs" aria-label={label}>
      {options.map(pairOf).map(([each, text]) => (
        <a
          key={each}
          href={linkWith({ [name]: each, cursor: null })}
          aria-current={each === value || undefined}
        >
          {text}
        </a>
      ))}
    </nav>
  );
}

export function Pager({ cursor, next }: { cursor: string | undefined; next: string | null }) {
  if (cursor === undefined && next === null) return null;
  return (
    <div class="row pager">
      {cursor !== undefined && (
        <a class="button" href={linkWith({ cursor: null })}>
          First page
        </a>
      )}
      {next !== null && (
        <a class="button" href={linkWith({ cursor: next })}>
          Next page
        </a>
      )}
    </div>
  );
}
