import { useState } from "preact/hooks";
import type { SchemeDetail } from "../../../api/shapes/semantic.js";
import type { Change, Review } from "../../../api/shapes/semantic-proposals.js";
import { address } from "../../data/address.js";
import { inTab } from "../../data/storage.js";
import { useAnswer } from "../../data/use-answer.js";
import { CodeEditor } from "../../editor/code-editor.js";
import type { Editor, Mark } from "../../editor/codemirror.js";
import { Button } from "../../parts/controls.js";
import { Card } from "../../parts/layout.js";
import { Failure, Loaded, Loading } from "../../parts/states.js";
import { Code } from "../../parts/values.js";
import { Propose, useReview } from "./propose.js";
import { Differences, ImpactView, Objections } from "./review.js";
import { Top } from "./top.js";

const EXAMPLE = `weir: 1
scheme: people
concepts:
  phone:
    definition: A number at which a person can be called.
    pii: true
    constraints: { type: string }
`;

/** A scheme's text, or without one a text to paste over. */
export function YamlPage({ scheme }: { scheme: string | undefined }) {
  const answer = useAnswer<SchemeDetail>(
    scheme === undefined ? null : address(["semantic", "schemes", scheme]),
  );
  const shown = ({ name, source, readOnly }: SchemeDetail) =>
    readOnly ? (
      <Card title={`${name}.yaml`}>
        <Code label="Scheme" text={source} />
      </Card>
    ) : (
      <Source title={`${name}.yaml`} start={source} />
    );
  return (
    <>
      <Top tab="" />
      {scheme === undefined ? (
        <Source title="Import a scheme" start={EXAMPLE} />
      ) : (
        <Loaded answer={answer}>{shown}</Loaded>
      )}
    </>
  );
}

const marksOf = ({ problems, warnings }: Review): Mark[] =>
  [
    ...problems.map((each) => ({ ...each, severity: "error" as const })),
    ...warnings.map((each) => ({ ...each, severity: "warning" as const })),
  ].filter(({ line }) => line !== undefined);

function Source({ title, start }: { title: string; start: string }) {
  const key = `scheme.${title}`;
  const [source, setSource] = useState(() => inTab.get(key) ?? start);
  const [editor, setEditor] = useState<Editor>();
  const changes: Change[] = [{ action: "import_scheme", source }];
  const review = useReview(changes);
  const { data, error, current, reload } = review;
  function onChange(text: string): void {
    setSource(text);
    inTab.set(key, text === start ? null : text);
  }
  const actions = (
    <Button disabled={source === start} onClick={() => editor?.setText(start)}>
      Start over
    </Button>
  );
  return (
    <div class="split">
      <Card title={title} flush actions={actions}>
        <CodeEditor
          {...{ label: "Scheme", language: "yaml", text: source, onChange, onReady: setEditor }}
          marks={current && data ? marksOf(data) : undefined}
        />
      </Card>
      <Card title="Difference">
        <div class="stack" role="status">
          <Failure error={error} retry={reload} />
          {data ? <Objections of={data} /> : !error && <Loading />}
          {data?.problems.length === 0 && data.difference.length === 0 && (
            <p class="muted">This is the scheme as it is approved. An edit here becomes a proposal.</p>
          )}
        </div>
        {data && <Differences of={data.difference} />}
        {data?.impact && data.impact.concepts.length > 0 && (
          <div class="stack tight">
            <h3>It would touch</h3>
            <ImpactView of={data.impact} />
          </div>
        )}
        <Propose {...{ changes, review }} onProposed={() => inTab.set(key, null)} />
      </Card>
    </div>
  );
}
