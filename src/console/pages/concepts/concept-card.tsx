import type { ComponentChildren } from "preact";
import type { ConceptDetail, ConceptSummary, Impact } from "../../../api/shapes/semantic.js";
import { address } from "../../data/address.js";
import { useAnswer } from "../../data/use-answer.js";
import { Badge, State } from "../../parts/badge.js";
import { Card, Facts } from "../../parts/layout.js";
import { Failure, Loaded } from "../../parts/states.js";
import { Chips, ContractLink, Time } from "../../parts/values.js";
import { Capped } from "./capped.js";
import { ConceptLink, Mark, proposalLink } from "./links.js";
import type { Drafted, Drawn } from "./pending.js";
import { type Relating, Relationships } from "./relationships.js";
import { ImpactView, KeyChanges } from "./review.js";
import { shortName, valueText } from "./words.js";

interface Props {
  readonly concept: Drawn<ConceptSummary>;
  readonly graph: Drafted;
  readonly editing: Relating | undefined;
  readonly actions: ComponentChildren;
}

const Section = ({ title, children }: { title: string; children: ComponentChildren }) => (
  <section class="stack tight">
    <h3>{title}</h3>
    {children}
  </section>
);

export function ConceptCard({ concept, graph, editing, actions }: Props) {
  const { id, scheme, name, revision, pii, written, pending } = concept;
  const pathOf = (...rest: string[]) =>
    pending === "added" ? null : address(["semantic", "concepts", id, ...rest]);
  const detail = useAnswer<ConceptDetail>(pathOf());
  const impact = useAnswer<Impact>(pathOf("impact"));
  const { data } = detail;
  const constraints = [
    { concept: id, keywords: written.constraints ?? {} },
    ...(data?.constraints.filter((each) => each.concept !== id) ?? []),
  ].filter(({ keywords }) => Object.keys(keywords).length > 0);
  const inherited = (value: unknown, own: unknown) => value && `${value}${own ? "" : ", inherited"}`;
  const badges = (
    <>
      {pii && <Badge tone="plain">pii</Badge>}
      {written.deprecated && <State of="deprecated" />}
      {pending && <Mark of={pending} />}
    </>
  );
  return (
    <Card title={written.label ?? name} badge={badges}>
      <div class="stack tight">
        <code class="muted">{id}</code>
        <p class={written.definition ? undefined : "muted"}>
          {written.definition ?? "It has no definition."}
        </p>
      </div>
      <Facts
        of={[
          ["Type", written.type],
          ["Unit", inherited(written.unit ?? (pending ? undefined : data?.unit), written.unit) as string],
          ["Personal data", inherited(pii && "Yes", written.pii) as string],
          ["Owner", (written.owner ?? data?.owner)?.team],
          ["Other labels", written.alt_labels?.join(", ")],
          ["Revision", revision],
        ]}
      />
      {actions}
      <Section title="Constraints">
        {constraints.length === 0 && (data || pending === "added") && <p class="muted">None.</p>}
        {constraints.map(({ concept: from, keywords }) => (
          <div key={from} class="row keywords">
            <Chips of={Object.entries(keywords).map(([key, value]) => `${key}: ${valueText(value)}`)} />
            {from !== id && (
              <span class="muted small">
                from <ConceptLink id={from} text={shortName(from, scheme)} />
              </span>
            )}
          </div>
        ))}
        {!data && !detail.error && pending !== "added" && <p class="muted">Loading…</p>}
      </Section>
      <Relationships {...{ id, graph }} editing={pending === "removed" ? undefined : editing} />
      <Failure error={detail.error} retry={detail.reload} />
      {data && <Bindings of={data.bindings} />}
      {data && (
        <Section title="A change would touch">
          <Loaded answer={impact}>{(found) => <ImpactView of={found} />}</Loaded>
        </Section>
      )}
      {data && data.history.items.length > 0 && <History of={data.history} />}
    </Card>
  );
}

const Bindings = ({ of }: { of: ConceptDetail["bindings"] }) => (
  <Section title="Bound fields">
    {of.length === 0 && <p class="muted">None.</p>}
    <Capped of={of} most={8} class="lines-of">
      {({ contract, version, status, field, current }) => (
        <li key={`${contract} ${version} ${field}`}>
          <code>{field}</code>
          <ContractLink name={contract} version={version} />
          {status !== "active" && <State of={status} />}
          {!current && <span class="muted small">earlier definition</span>}
        </li>
      )}
    </Capped>
  </Section>
);

const History = ({ of: { items, next } }: { of: ConceptDetail["history"] }) => (
  <details>
    <summary>History</summary>
    <ul class="entries">
      {items.map(({ revision, action, at, proposal, proposedBy, approvedBy, keys }) => (
        <li key={revision}>
          <p class="small">
            <strong>Revision {revision}</strong>, {action} by{" "}
            <a href={proposalLink(proposal)}>proposal {proposal}</a>
          </p>
          <p class="muted small">
            <Time at={at} /> · from {proposedBy}, approved by {approvedBy}
          </p>
          {action === "changed" && <KeyChanges of={keys} />}
        </li>
      ))}
      {next !== null && <li class="muted small">The API has the earlier revisions.</li>}
    </ul>
  </details>
);
