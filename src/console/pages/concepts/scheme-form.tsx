import type { SchemeSummary } from "../../../api/shapes/semantic.js";
import type { Change } from "../../../api/shapes/semantic-proposals.js";
import { changedKeys, FormDialog, nameFault, Text, useValues } from "./form.js";

interface Props {
  /** Undefined for a new one. */
  readonly scheme: SchemeSummary | undefined;
  readonly taken: readonly string[];
  onEdit(name: string, change: Change): void;
  onClose(): void;
}

export function SchemeForm({ scheme, taken, onEdit, onClose }: Props) {
  const [values, control] = useValues({
    ...{ name: "", label: scheme?.label ?? "", description: scheme?.description ?? "" },
    ...{
      version: scheme?.version ?? "",
      team: scheme?.owner?.team ?? "",
      contact: scheme?.owner?.contact ?? "",
    },
  });

  function submit(): string | undefined {
    const text = (key: keyof typeof values) => values[key].trim() || null;
    const name = scheme?.name ?? values.name.trim();
    const fault = nameFault(name);
    if (fault) return fault;
    if (!scheme && taken.includes(name)) return `The scheme ${name} exists already.`;
    const [team, contact] = [text("team"), text("contact") ?? undefined];
    if (contact && !team) return "A contact needs an owner.";
    const set = changedKeys(scheme ?? { label: null, description: null, version: null, owner: null }, {
      ...{ label: text("label"), description: text("description"), version: text("version") },
      owner: team && { team, contact },
    });
    if (!scheme || Object.keys(set).length > 0)
      onEdit(name, { action: scheme ? "change_scheme" : "add_scheme", scheme: name, set });
    return undefined;
  }

  return (
    <FormDialog title={scheme ? `Edit the scheme ${scheme.name}` : "Add a scheme"} {...{ submit, onClose }}>
      <div class="pairs">
        {!scheme && <Text label="Name" code placeholder="commerce" {...control("name")} />}
        <Text label="Label" {...control("label")} />
        {scheme && <Text label="Version" {...control("version")} />}
        <Text label="Owner" placeholder="A team" {...control("team")} />
        <Text label="Contact" {...control("contact")} />
      </div>
      <Text label="Description" rows={3} {...control("description")} />
    </FormDialog>
  );
}
