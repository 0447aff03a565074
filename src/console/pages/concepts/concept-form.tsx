import type { ConceptSummary, WrittenConcept } from "../../../api/shapes/semantic.js";
import type { Change } from "../../../api/shapes/semantic-proposals.js";
import { Select } from "../../parts/controls.js";
import { readConstraints } from "./constraints.js";
import { Check, changedKeys, FormDialog, nameFault, Text, useValues } from "./form.js";
import { type Drafted, fullName } from "./pending.js";
import { shortName } from "./words.js";

const TYPES = ["entity", "event", "attribute", "identifier", "measure", "category"];

interface Props {
  readonly scheme: string;
  readonly graph: Drafted;
  /** Undefined for a new one. */
  readonly concept: ConceptSummary | undefined;
  /** Where a new one goes, unless that is changed. */
  readonly under?: string | undefined;
  onEdit(id: string, changes: Change[]): void;
  onClose(): void;
}

export function ConceptForm({ scheme, graph, concept, under, onEdit, onClose }: Props) {
  const old = concept?.written ?? {};
  const initial = {
    ...{ name: "", broader: under ? shortName(under, scheme) : "", label: old.label ?? "" },
    ...{ definition: old.definition ?? "", others: old.alt_labels?.join(", ") ?? "" },
    ...{ type: (old.type ?? "") as string, unit: old.unit ?? "", team: old.owner?.team ?? "" },
    ...{ pii: old.pii ?? false, deprecated: old.deprecated ?? false, successor: old.replaced_by ?? "" },
    constraints: old.constraints ? JSON.stringify(old.constraints, null, 2) : "",
  };
  const [values, control] = useValues(initial);
  const names = [...graph.concepts.keys()].flatMap((id) => (id === concept?.id ? [] : shortName(id, scheme)));

  function submit(): string | undefined {
    const text = (key: "label" | "definition" | "unit" | "team" | "successor" | "broader" | "name") =>
      values[key].trim() || undefined;
    const id = concept?.id ?? `${scheme}.${text("name")}`;
    const fault = concept ? undefined : nameFault(text("name") ?? "");
    if (fault) return fault;
    if (!concept && graph.concepts.has(id)) return `${id} exists already.`;
    const [broader, team] = [text("broader"), text("team")];
    const successor = values.deprecated ? text("successor") : undefined;
    const unknown = [broader, successor].find((name) => name && !graph.concepts.has(fullName(scheme, name)));
    if (unknown) return `There is no concept ${unknown}.`;
    const constraints = readConstraints(values.constraints);
    if (typeof constraints === "string") return constraints;
    const others = values.others.split(",").flatMap((each) => each.trim() || []);
    const written: WrittenConcept = {
      ...{ label: text("label"), definition: text("definition"), unit: text("unit"), constraints },
      type: (values.type || undefined) as WrittenConcept["type"],
      // A label with a comma in it must survive an edit of something else.
      alt_labels: values.others === initial.others ? old.alt_labels : others.length > 0 ? others : undefined,
      owner: team === undefined ? undefined : team === old.owner?.team ? old.owner : { team },
      pii: values.pii === initial.pii ? old.pii : values.pii || undefined,
      deprecated: values.deprecated === initial.deprecated ? old.deprecated : values.deprecated || undefined,
      replaced_by: successor,
    };
    const set = changedKeys(old, written);
    if (concept && Object.keys(set).length > 0)
      onEdit(id, [{ action: "change_concept", concept: id, set, revision: concept.revision ?? undefined }]);
    if (concept) return undefined;
    const changes: Change[] = [{ action: "add_concept", concept: id, set }];
    if (broader)
      changes.push({
        action: "add_relationship",
        from: id,
        relation: "broader",
        to: fullName(scheme, broader),
      });
    onEdit(id, changes);
    return undefined;
  }

  return (
    <FormDialog
      title={concept ? `Edit ${concept.id}` : `Add a concept to ${scheme}`}
      {...{ submit, onClose }}
    >
      <div class="pairs">
        {!concept && <Text label="Name" code placeholder="work_email" {...control("name")} />}
        {!concept && <Text label="Broader concept" code suggestions={names} {...control("broader")} />}
        <Text label="Label" {...control("label")} />
        <Text label="Other labels, with commas between" {...control("others")} />
      </div>
      <Text label="Definition" rows={2} {...control("definition")} />
      <div class="pairs three">
        <Select label="Type" options={[["", "None"], ...TYPES]} {...control("type")} />
        <Text label="Unit" {...control("unit")} />
        <Text label="Owner" placeholder="The scheme's" {...control("team")} />
      </div>
      <Text
        label="Constraints, as JSON Schema keywords"
        {...{ rows: 5, code: true, placeholder: '{ "type": "string", "maxLength": 254 }' }}
        {...control("constraints")}
      />
      <div class="row checks">
        <Check
          label={concept?.pii && !old.pii ? "Personal data (it inherits that anyway)" : "Personal data"}
          {...control("pii")}
        />
        {concept && <Check label="Deprecated" {...control("deprecated")} />}
      </div>
      {values.deprecated && <Text label="Replaced by" code suggestions={names} {...control("successor")} />}
    </FormDialog>
  );
}
