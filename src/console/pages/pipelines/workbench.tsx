import "./workbench.css";
import { useEffect, useRef, useState } from "preact/hooks";
import type { PipelineChecked } from "../../../api/shapes/pipelines.js";
import type { Run } from "../../../api/shapes/runs.js";
import { useAnswer } from "../../data/use-answer.js";
import { CodeEditor } from "../../editor/code-editor.js";
import type { Mark } from "../../editor/codemirror.js";
import { Button } from "../../parts/controls.js";
import { Card } from "../../parts/layout.js";
import { Loaded, Loading, Notice } from "../../parts/states.js";
import { DiagramCard, type Selection } from "./diagram-card.js";
import { Export } from "./export.js";
import type { Part } from "./parts.js";
import { useDraft, type Yaml } from "./use-draft.js";

interface Props {
  readonly name: string;
  /** The text before any edit. */
  readonly start: string;
  /** Whether the server has put a mask in it. */
  readonly masked: boolean;
  /** Its counts are drawn while the text is the server's. */
  readonly run: Run | null;
}

/** A pipeline's diagram beside its YAML. The code that knows YAML is fetched only here. */
export function Workbench(props: Props) {
  const [yaml, setYaml] = useState<Yaml | "failed">();
  useEffect(() => void import("./yaml/pipeline-yaml.js").then(setYaml, () => setYaml("failed")), []);
  if (yaml === "failed")
    return <Notice tone="bad">The diagram could not be fetched. Reload the page.</Notice>;
  // The editor counts a line's end as one character.
  const start = props.start.replace(/\r\n?/g, "\n");
  return yaml ? <Panes key={start} {...props} start={start} yaml={yaml} /> : <Loading />;
}

const holds = ({ spans }: Part, at: number) => spans.some(({ start, end }) => at >= start && at < end);

function Panes({ yaml, name, start, masked, run }: Props & { yaml: Yaml }) {
  const draft = useDraft(yaml, name, start);
  const { text, drawing, fault, editor } = draft;
  const [selection, setSelection] = useState<Selection>();
  const [cursor, setCursor] = useState<{ at: number }>();
  const check = useAnswer<PipelineChecked>("pipelines/check", { body: { source: text }, settle: 300 });
  const problems = check.current ? check.data?.problems : undefined;

  // After the text has been read again, so that a step which was just typed is found.
  useEffect(() => {
    if (!cursor || fault) return;
    const part = drawing?.parts.find((each) => holds(each, Math.min(cursor.at, text.length - 1)));
    setSelection((last) =>
      last?.place === part?.place ? last : part && { place: part.place, isOpen: false },
    );
  }, [cursor]);

  const picked = useRef(false);
  const spans = (!fault && drawing?.parts.find(({ place }) => place === selection?.place)?.spans) || [];
  useEffect(() => {
    editor?.light(spans, picked.current);
    picked.current = false;
  }, [editor, text, selection]);

  const marks: Mark[] | undefined = problems?.length
    ? problems.map((problem) => ({ ...problem, severity: "error" }))
    : fault
      ? [{ ...fault, severity: "error" }]
      : problems && [];
  const lines = text.split("\n");
  const offsets = (problems ?? []).map(
    ({ line = 0, column = 1 }) =>
      lines.slice(0, line - 1).reduce((sum, { length }) => sum + length + 1, 0) + column - 1,
  );
  const masks = lines.flatMap((line, index) => {
    const column = masked ? line.search(/(\$\{)?REDACTED/) + 1 : 0;
    return column > 0 && !/^\s*#/.test(line) ? { line: index + 1, column } : [];
  });
  const isEdited = text !== start;
  return (
    <div class="split workbench">
      <DiagramCard
        {...{ yaml, draft, selection }}
        run={isEdited || (run?.error && run.counts.read === 0) ? null : run}
        hasProblem={(part) => !fault && offsets.some((at) => holds(part, at))}
        onSelect={(chosen) => {
          picked.current = true;
          draft.setRefusal(false);
          setSelection(chosen);
        }}
      />
      <div class="stack beside">
        <Card
          title="YAML"
          flush
          badge={isEdited && <span class="muted small">Edited in this tab only</span>}
          actions={
            <>
              <Button disabled={!isEdited && draft.revision === 0} onClick={() => editor?.undo()}>
                Undo
              </Button>
              <Button disabled={!isEdited} onClick={() => editor?.setText(start)}>
                Start over
              </Button>
            </>
          }
        >
          <CodeEditor
            label="Pipeline"
            language="yaml"
            {...{ text, marks }}
            onChange={draft.onChange}
            onCursor={(at) => setCursor({ at })}
            onReady={draft.setEditor}
          />
        </Card>
        <Card
          title="Check"
          actions={<Export text={text} name={drawing?.parts[0]?.details[0]} editor={editor} />}
        >
          <div role="status" class="stack findings">
            <Loaded answer={check}>
              {({ valid, problems }) =>
                valid ? (
                  <Notice tone="good">
                    It is well formed.{isEdited && " To use it, put it in the server's configuration."}
                  </Notice>
                ) : (
                  problems.map((problem, index) => (
                    <Notice key={index} tone="bad">
                      <button type="button" class="as-link" onClick={() => editor?.show(problem)}>
                        Line {problem.line ?? 1}
                      </button>
                      : {problem.message}
                    </Notice>
                  ))
                )
              }
            </Loaded>
            {masks[0] && (
              <Notice tone="warn">
                Secrets are masked, first on{" "}
                <button type="button" class="as-link" onClick={() => editor?.show(masks[0] ?? {})}>
                  line {masks[0].line}
                </button>
                . Before you use this text, name a variable of your own in place of each <code>REDACTED</code>
                .
              </Notice>
            )}
          </div>
        </Card>
      </div>
    </div>
  );
}
