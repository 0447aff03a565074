// The form that edits each part of a pipeline.

import type { Option } from "../../parts/controls.js";
import type { Part } from "./parts.js";
import type { Place } from "./yaml/blocks.js";

export interface Value {
  /** `yaml` is read as YAML would read it, so that `7` is a number. */
  readonly kind: "text" | "yaml" | "sql" | "cel";
  readonly text: string;
}

export interface Row extends Value {
  /** Its index in the YAML, whose comments it keeps. A new row has none. */
  readonly origin?: number;
  readonly key: string;
}

export interface Filled {
  readonly note: string;
  readonly fields: readonly Value[];
  readonly rows: readonly Row[];
}

export interface Field {
  readonly label: string;
  /** A key at the top, for a field that is not the part's own value. */
  readonly key?: string;
  readonly isAddress?: boolean;
  /** Left empty, its key is removed. */
  readonly isOptional?: boolean;
  readonly choices?: readonly Option[];
  readonly example?: string;
}

export interface Rows {
  /** What one row is. */
  readonly noun: string;
  readonly key?: string;
  readonly keyLabel: string;
  readonly valueLabel?: string;
  /** `none` makes a list of the keys. */
  readonly values: "text" | "yaml" | "computed" | "none";
  /** With these there is one row, always. */
  readonly keyChoices?: readonly Option[];
  readonly valueChoices?: readonly Option[];
}

export interface Form {
  readonly title: string;
  readonly help: string;
  readonly fields: readonly Field[];
  readonly rows?: Rows;
  /** For a step: what a new one starts as. */
  readonly start?: string;
}

const addressed = (title: string, help: string, example: string, ...more: Field[]): Form => ({
  ...{ title, help, fields: [{ label: "Address", isAddress: true, example }, ...more] },
  rows: { noun: "option", keyLabel: "Option", valueLabel: "Value", values: "yaml" },
});

const contract = (title: string, help: string): Form => ({
  ...{ title, help, fields: [{ label: "Name and range", isOptional: true, example: "users@^1" }] },
});

const step = (title: string, help: string, start: string, rows: Omit<Rows, "noun" | "keyLabel">): Form => ({
  ...{ title, help, start, fields: [], rows: { noun: "field", keyLabel: "Field", ...rows } },
});

const ON_VIOLATION: Option[] = [
  ["", "Dead-letter it and go on"],
  ["halt", "Stop the run"],
  ["collect", "Collect it and go on"],
];
const LANGUAGES: Option[] = [
  ["sql", "SQL"],
  ["cel", "CEL"],
];
const TYPES = "string integer number boolean datetime date uuid list lowercase uppercase trim empty_to_null";
const computed = { values: "computed", valueLabel: "Value" } as const;

export const STEPS = new Map<string, Form>(
  Object.entries({
    rename: step("Rename", "Gives fields new names.", "{ old_name: new_name }", {
      values: "text",
      valueLabel: "New name",
    }),
    add: step("Add", "Sets fields to a constant or an expression.", "{ field: value }", computed),
    default: step("Default", "Fills in fields that are missing or null.", "{ field: value }", computed),
    convert: step("Convert", "Changes the type of fields.", "{ field: string }", {
      values: "yaml",
      valueLabel: "To",
      valueChoices: TYPES.split(" "),
    }),
    filter: {
      ...{ title: "Filter", help: "Keeps the records for which this is true.", fields: [] },
      start: "{ sql: field IS NOT NULL }",
      rows: {
        noun: "condition",
        keyLabel: "Language",
        valueLabel: "Condition",
        values: "text",
        keyChoices: LANGUAGES,
      },
    },
    select: step("Select", "Keeps only these fields.", "[field]", { values: "none" }),
    drop: step("Drop", "Removes these fields.", "[field]", { values: "none" }),
    function: {
      ...{ title: "Function", help: "Calls your own code for each record.", start: "./transform.js#default" },
      fields: [{ label: "Module and export", example: "./clean.js#tidy" }],
    },
  }),
);

const PARTS = new Map<Place, Form>(
  Object.entries({
    name: {
      ...{ title: "Pipeline", help: "A parameter is written ${name} in values, and :name in queries." },
      fields: [{ label: "Name" }, { label: "Description", key: "description", isOptional: true }],
      rows: {
        noun: "parameter",
        key: "params",
        keyLabel: "Parameter",
        valueLabel: "Settings",
        values: "yaml",
      },
    },
    from: addressed("Source", "Where records come from.", "file:users.csv"),
    contract: contract("Contract", "Judges each record before the transforms."),
    output_contract: contract("Output contract", "Judges each record after the transforms."),
    to: addressed("Sink", "Where good records go.", "postgres:users"),
    dlq: addressed("Dead letters", "Where the rest go, with every reason.", "file:users.dlq.jsonl", {
      ...{ label: "On a bad record", key: "on_violation", isOptional: true, choices: ON_VIOLATION },
    }),
  }),
);

const UNKNOWN: Form = {
  title: "Unknown step",
  help: "Weir has no such step. Mend it in the YAML.",
  fields: [],
};

export const formOf = ({ place, kind }: Part): Form =>
  (typeof place === "number" ? STEPS.get(kind) : PARTS.get(place)) ?? UNKNOWN;
