import { useId, useState } from "preact/hooks";

interface Props {
  readonly label: string;
  /** Its whole name, where a column's heading stands for the label. */
  readonly name?: string;
  readonly value: string;
  readonly example?: string | undefined;
  readonly hint?: string | null;
  readonly secret?: boolean;
  onChange(value: string): void;
}

export function TextField({ label, name, value, example, hint, secret, onChange }: Props) {
  const id = useId();
  // An input would drop the line breaks of a query. It is chosen once, so that typing never loses the focus.
  const [isTall] = useState(value.includes("\n"));
  const shared = {
    ...{ id, value, placeholder: example, spellcheck: false, autocomplete: "off" },
    ...{ "aria-label": name, "aria-describedby": hint ? `${id}-hint` : undefined },
    onInput: (event: { currentTarget: { value: string } }) => onChange(event.currentTarget.value),
  };
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {isTall ? (
        <textarea {...shared} rows={value.split("\n").length} />
      ) : secret ? (
        <input {...shared} class="mono" type="password" />
      ) : (
        <input {...shared} class="mono" type="text" />
      )}
      {hint && (
        <p id={`${id}-hint`} class="muted small">
          {hint}
        </p>
      )}
    </div>
  );
}
