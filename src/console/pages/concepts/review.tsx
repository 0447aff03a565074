import type { SourceProblem } from "../../../api/shapes/basics.js";
import type { Difference, Impact } from "../../../api/shapes/semantic.js";
import type { Review } from "../../../api/shapes/semantic-proposals.js";
import { State } from "../../parts/badge.js";
import { Notice } from "../../parts/states.js";
import { Chips, ContractLink, MaybeLink } from "../../parts/values.js";
import { counted } from "../../text/figures.js";
import { Capped } from "./capped.js";
import { Mark } from "./links.js";
import { valueText } from "./words.js";

/** A problem's place is a line of a text, or a path such as `scheme shop:concepts.email.unit`. */
function placed({ file = "", line, message }: SourceProblem): string {
  const [, scheme, concept] = /^scheme (.+?):concepts(?:\.|\[")([^."[]+)/.exec(file) ?? [];
  if (concept && !message.includes(`${scheme}.${concept}`)) return `${scheme}.${concept}: ${message}`;
  return line === undefined ? message : `Line ${line}: ${message}`;
}

export const Objections = ({ of: { problems, warnings } }: { of: Review }) => (
  <>
    {(
      [
        ["bad", problems],
        ["warn", warnings],
      ] as const
    ).map(
      ([tone, all]) =>
        all.length > 0 && (
          <Notice key={tone} tone={tone}>
            {all.map((each, index) => (
              <p key={index}>{placed(each)}</p>
            ))}
          </Notice>
        ),
    )}
  </>
);

export const KeyChanges = ({ of }: { of: Difference["keys"] }) => (
  <dl class="key-changes">
    {of.map(({ key, before, after }) => (
      <div key={key}>
        <dt>{key}</dt>
        <dd>
          {before !== undefined && <del>{valueText(before)}</del>}
          {after !== undefined && <ins>{valueText(after)}</ins>}
        </dd>
      </div>
    ))}
  </dl>
);

export const Differences = ({ of }: { of: readonly Difference[] }) => (
  <Capped of={of} most={50} class="entries">
    {({ id, kind, action, keys }) => (
      <li key={id}>
        <div class="row">
          <Mark of={action} />
          <strong>{id}</strong>
          {kind === "scheme" && <span class="muted small">scheme</span>}
        </div>
        {keys.length > 0 && <KeyChanges of={keys} />}
      </li>
    )}
  </Capped>
);

export function ImpactView({ of: { concepts, versions, consumers } }: { of: Impact }) {
  const living = versions.filter(({ status }) => status !== "retired");
  if (living.length === 0)
    return (
      <p class="muted">
        No contract is touched: no field is bound to{" "}
        {concepts.length === 1 ? "this concept" : "these concepts"}.
      </p>
    );
  const contracts = new Set(living.map(({ contract }) => contract)).size;
  return (
    <div class="stack tight">
      <p>
        {counted(concepts.length, "concept")}, {counted(contracts, "contract")} and{" "}
        {counted(new Set(consumers.map(({ name }) => name)).size, "consumer")}.{" "}
        {living.some(({ pinned }) => pinned) && (
          <span class="muted small afterword">
            A published version stays as it is. The next takes the change.
          </span>
        )}
      </p>
      <Capped of={living} most={10} class="lines-of">
        {({ contract, version, status, fields }) => (
          <li key={`${contract} ${version}`}>
            <ContractLink name={contract} version={version} />
            {status !== "active" && <State of={status} />}
            <Chips of={[...new Set(fields.map(({ field }) => field))]} />
          </li>
        )}
      </Capped>
      <Capped of={consumers} most={10} class="lines-of">
        {({ name, contact, contract, fields }) => (
          <li key={`${name} ${contract}`}>
            <strong>{name}</strong>
            <span class="muted">
              {fields ? `reads ${fields.join(", ")}` : "may read any field"} of {contract}
            </span>
            {contact && <MaybeLink text={contact} />}
          </li>
        )}
      </Capped>
    </div>
  );
}
