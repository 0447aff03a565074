import "./fields.css";
import { useState } from "preact/hooks";
import type { Field, Outline } from "../../../api/shapes/contracts.js";
import { Badge, State } from "../../parts/badge.js";
import { Card } from "../../parts/layout.js";
import { Empty } from "../../parts/states.js";
import { Table } from "../../parts/table.js";
import { Chips } from "../../parts/values.js";
import { link } from "../../shell/location.js";
import { exactPercent } from "../../text/figures.js";

type Branch = Field & { readonly index: number; readonly hasChildren: boolean };

function unfolded(fields: readonly Field[], folded: readonly number[]): Branch[] {
  let hiddenBelow = Infinity;
  return fields.flatMap((field, index) => {
    if (field.depth > hiddenBelow) return [];
    hiddenBelow = folded.includes(index) ? field.depth : Infinity;
    return [{ ...field, index, hasChildren: (fields[index + 1]?.depth ?? 0) > field.depth }];
  });
}

export function FieldTree({ contract: { fields, moreFields } }: { contract: Outline }) {
  const [folded, setFolded] = useState<readonly number[]>([]);
  const nameOf = ({ index, name, path, depth, hasChildren, description, pii, deprecated }: Branch) => {
    const open = !folded.includes(index);
    const toggle = () => setFolded(open ? [...folded, index] : folded.filter((each) => each !== index));
    return (
      <div class="branch" style={{ "--depth": Math.min(depth, 8) }}>
        {hasChildren && (
          <button type="button" aria-expanded={open} aria-label={`Fields of ${path}`} onClick={toggle} />
        )}
        <code title={path}>{name}</code> {pii && <Badge tone="plain">pii</Badge>}{" "}
        {deprecated && <State of="deprecated" />}
        {description && <p class="muted small">{description}</p>}
      </div>
    );
  };
  return (
    <Card title="Fields" flush>
      {fields.length === 0 ? (
        <Empty title="The schema names no fields" />
      ) : (
        <Table
          label="Fields"
          rows={unfolded(fields, folded)}
          idOf={({ index }) => String(index)}
          columns={[
            { name: "Field", cell: nameOf },
            {
              name: "Type",
              cell: ({ type, required, concept }) => (
                <span class="type">
                  {type} {required && <span class="muted small">required</span>}
                  {concept && (
                    <a
                      class="concept small"
                      href={link(["concepts"], { concept })}
                      title={`Concept ${concept}`}
                    >
                      {concept}
                    </a>
                  )}
                </span>
              ),
            },
            {
              name: "Checks",
              cell: ({ checks, rules }) =>
                checks.length + rules.length > 0 && (
                  <Chips of={[...checks, ...rules.map((rule) => `rule ${rule}`)]} />
                ),
            },
            fields.some(({ consumers }) => consumers.length > 0) && {
              name: "Read by",
              cell: ({ consumers }) => consumers.join(", "),
            },
          ]}
        />
      )}
      {moreFields && (
        <p class="padded muted">The tree is too large to show whole. The source has the rest.</p>
      )}
    </Card>
  );
}

export function Rules({ contract: { rules } }: { contract: Outline }) {
  if (rules.length === 0) return null;
  return (
    <Card title="Rules">
      <ul class="entries">
        {rules.map(({ name, language, expression, severity, mostly, description }) => (
          <li key={name}>
            <div class="row">
              <strong>{name}</strong>
              <span class="muted small">
                {language.toUpperCase()} · {severity}
                {mostly !== undefined && ` · at least ${exactPercent(mostly)} must pass`}
              </span>
            </div>
            <code>{expression}</code>
            {description && <p class="muted small">{description}</p>}
          </li>
        ))}
      </ul>
    </Card>
  );
}
