import type { ComponentChildren } from "preact";
import { useEffect, useMemo, useRef } from "preact/hooks";
import type { PlacedViolation } from "../../../api/shapes/basics.js";
import type { OpenedLetter } from "../../../api/shapes/dead-letters.js";
import { useAnswer } from "../../data/use-answer.js";
import { Badge, Icon } from "../../parts/badge.js";
import { Card, Facts, Scrolling } from "../../parts/layout.js";
import { Loaded, Notice } from "../../parts/states.js";
import { ContractLink, Params, Time } from "../../parts/values.js";
import { ViolationList } from "../../parts/violation-list.js";
import { linkWith } from "../../shell/location.js";
import { counted } from "../../text/figures.js";
import { markedLines } from "./marked-lines.js";
import { lettersOf, type Owner } from "./owner.js";

/** More would freeze the tab. Lines with a violation are always drawn. */
const MOST_LINES = 3000;

interface Props {
  readonly owner: Owner;
  readonly id: string;
  readonly children: (letter: OpenedLetter) => ComponentChildren;
}

export function OpenedLetterCard({ owner, id, children }: Props) {
  const answer = useAnswer<OpenedLetter>(lettersOf(owner, [id]));
  const back = useRef<HTMLAnchorElement>(null);
  // The link that opened this is gone, and the focus would go with it.
  useEffect(() => back.current?.focus(), []);
  return (
    <>
      <Card
        title="Dead letter"
        badge={answer.data?.replayed && <Badge tone="good">replayed</Badge>}
        actions={
          <a ref={back} href={linkWith({ id: null })}>
            Back to the list
          </a>
        }
      >
        <Loaded answer={answer}>
          {({ at, reason, contract, version, source, traceId, params, view, withheld, errors }) => (
            <>
              <Facts
                of={[
                  ["Rejected", <Time key="at" at={at} />],
                  ["Reason", reason],
                  ["Contract", contract !== null && <ContractLink name={contract} version={version} />],
                  ["Source", source],
                  ["Parameters", Object.keys(params).length > 0 && <Params of={params} />],
                  ["Trace", traceId],
                ]}
              />
              {view === null ? (
                <Notice tone="plain">The payload is not shown: {withheld}.</Notice>
              ) : (
                <Payload text={view} errors={errors} />
              )}
              <ViolationList of={errors} />
              <p class="muted small">
                Id <code>{id}</code>
              </p>
            </>
          )}
        </Loaded>
      </Card>
      {answer.data && children(answer.data)}
    </>
  );
}

function Payload({ text, errors }: { text: string; errors: readonly PlacedViolation[] }) {
  const lines = useMemo(() => markedLines(text, errors), [text, errors]);
  const shown = lines.filter(({ violations }, index) => index < MOST_LINES || violations.length > 0);
  return (
    <>
      <Scrolling label="Payload">
        <pre class="payload">
          {shown.map(({ pieces, violations }, index) => (
            <span key={index} class="line">
              {pieces.map(({ text, severity }, at) =>
                severity ? (
                  <mark key={at} class={severity === "error" ? "bad" : "warn"}>
                    {text}
                  </mark>
                ) : (
                  text
                ),
              )}
              {violations.map(({ severity, message }) => (
                <span key={message} class={severity === "error" ? "remark bad" : "remark warn"}>
                  <Icon tone={severity === "error" ? "bad" : "warn"} /> {message}
                </span>
              ))}
            </span>
          ))}
        </pre>
      </Scrolling>
      {shown.length < lines.length && (
        <p class="muted small">
          {counted(lines.length - shown.length, "further line")} without a violation not shown.
        </p>
      )}
    </>
  );
}
