import "./part-form.css";
import { useId, useState } from "preact/hooks";
import { Select } from "../../parts/controls.js";
import type { Filled, Form } from "./forms.js";
import { RowsEditor } from "./rows-editor.js";
import { TextField } from "./text-field.js";

interface Props {
  readonly form: Form;
  /** Reads the part once, when the form opens, and gives what turns each later state into YAML. */
  open(): { readonly filled: Filled; apply(filled: Filled): void };
}

/** Each keystroke goes to the YAML at once, so there is nothing to save. */
export function PartForm({ form, open }: Props) {
  const [{ filled: first, apply }] = useState(open);
  const [filled, setFilled] = useState(first);
  const noteId = useId();
  function change(changes: Partial<Filled>) {
    setFilled({ ...filled, ...changes });
    apply({ ...filled, ...changes });
  }
  return (
    <>
      <p class="muted small">{form.help}</p>
      {form.fields.map(({ label, choices, example }, index) => {
        const { kind = "text", text = "" } = filled.fields[index] ?? {};
        const onChange = (text: string) => change({ fields: filled.fields.with(index, { kind, text }) });
        return choices ? (
          <Select key={label} label={label} value={text} options={choices} onChange={onChange} />
        ) : (
          <TextField key={label} label={label} value={text} example={example} onChange={onChange} />
        );
      })}
      {form.rows && <RowsEditor of={form.rows} rows={filled.rows} onChange={(rows) => change({ rows })} />}
      <div class="field">
        <label for={noteId}>Note, kept as a comment</label>
        <textarea
          id={noteId}
          class="prose"
          rows={Math.max(1, filled.note.split("\n").length)}
          value={filled.note}
          onInput={(event) => change({ note: event.currentTarget.value })}
        />
      </div>
    </>
  );
}
