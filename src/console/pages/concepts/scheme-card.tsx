import type { ComponentChildren } from "preact";
import type { SchemeSummary } from "../../../api/shapes/semantic.js";
import { Card, Facts } from "../../parts/layout.js";
import { MaybeLink } from "../../parts/values.js";
import { link } from "../../shell/location.js";
import { count } from "../../text/figures.js";
import { Mark } from "./links.js";
import type { Drawn } from "./pending.js";

export function SchemeCard({
  scheme,
  actions,
}: {
  scheme: Drawn<SchemeSummary>;
  actions: ComponentChildren;
}) {
  const { name, label, description, version, owner, concepts, readOnly, pending } = scheme;
  return (
    <Card title="About this scheme" badge={pending && <Mark of={pending} />}>
      {description && <p>{description}</p>}
      <Facts
        of={[
          ["Name", <code>{name}</code>],
          ["Label", label],
          ["Version", version],
          ["Approved concepts", !readOnly && count(concepts)],
          ["Owner", owner?.team],
          ["Contact", owner?.contact && <MaybeLink text={owner.contact} />],
        ]}
      />
      {actions}
      <p class="muted">
        Choose a concept to see its constraints, the fields that are bound to it, and what a change to it
        would touch.
      </p>
      {pending !== "added" && (
        <p>
          <a href={link(["concepts", "yaml"], { scheme: name })}>
            {readOnly ? "See" : "See or edit"} it as YAML
          </a>
        </p>
      )}
    </Card>
  );
}
