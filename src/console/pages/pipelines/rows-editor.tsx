import { useLayoutEffect, useRef } from "preact/hooks";
import { Button, type Option, Select } from "../../parts/controls.js";
import { Notice } from "../../parts/states.js";
import type { Row, Rows } from "./forms.js";
import { TextField } from "./text-field.js";

interface Props {
  readonly of: Rows;
  readonly rows: readonly Row[];
  onChange(rows: readonly Row[]): void;
}

const KINDS: Option[] = [
  ["yaml", "Constant"],
  ["sql", "SQL"],
  ["cel", "CEL"],
];

/** The entries of a mapping or a list. */
export function RowsEditor({ of, rows: given, onChange }: Props) {
  const { noun, keyLabel, valueLabel, values, keyChoices, valueChoices } = of;
  const blank: Row = {
    key: "",
    kind: values === "text" ? "text" : "yaml",
    text: valueChoices ? "string" : "",
  };
  const rows = keyChoices && given.length === 0 ? [{ ...blank, key: "sql" }] : given;
  const repeated = rows.find(
    ({ key }, index) => key !== "" && rows.findIndex((row) => row.key === key) < index,
  );

  // The keyboard goes on in a new row, and is not dropped with one that is removed.
  const frame = useRef<HTMLDivElement>(null);
  const length = useRef(rows.length);
  useLayoutEffect(() => {
    const next = rows.length > length.current ? "li:last-child input" : ":scope > .row > button";
    if (rows.length !== length.current) frame.current?.querySelector<HTMLElement>(next)?.focus();
    length.current = rows.length;
  }, [rows.length]);

  return (
    <div class="rows" ref={frame}>
      <ul class={keyChoices ? "single" : `of-${values}`}>
        {rows.map((row, index) => {
          const set = (changes: Partial<Row>) => onChange(rows.with(index, { ...row, ...changes }));
          const named = (label: string) => (keyChoices ? label : `${label} ${index + 1}`);
          return (
            <li key={row.origin ?? `new ${index}`}>
              {keyChoices ? (
                <Select
                  label={keyLabel}
                  value={row.key}
                  options={keyChoices}
                  onChange={(key) => set({ key })}
                />
              ) : (
                <TextField
                  label={keyLabel}
                  name={named(keyLabel)}
                  value={row.key}
                  onChange={(key) => set({ key })}
                />
              )}
              {values === "computed" && (
                <Select
                  label="Kind"
                  value={row.kind === "text" ? "yaml" : row.kind}
                  options={KINDS}
                  onChange={(kind) => set({ kind: kind as Row["kind"] })}
                />
              )}
              {valueLabel &&
                (valueChoices ? (
                  <Select
                    label={valueLabel}
                    value={row.text}
                    options={valueChoices}
                    onChange={(text) => set({ text })}
                  />
                ) : (
                  <TextField
                    label={valueLabel}
                    name={named(valueLabel)}
                    value={row.text}
                    onChange={(text) => set({ text })}
                  />
                ))}
              {!keyChoices && (
                <Button
                  label={`Remove ${noun} ${index + 1}`}
                  onClick={() => onChange(rows.toSpliced(index, 1))}
                >
                  ×
                </Button>
              )}
            </li>
          );
        })}
      </ul>
      {repeated && (
        <Notice tone="warn">
          <code>{repeated.key}</code> is there twice. Only the first is in the YAML.
        </Notice>
      )}
      {!keyChoices && (
        <div class="row">
          <button type="button" class="as-link small" onClick={() => onChange([...rows, blank])}>
            Add {/^[aeiou]/.test(noun) ? "an" : "a"} {noun}
          </button>
        </div>
      )}
    </div>
  );
}
