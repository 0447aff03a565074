import { useState } from "preact/hooks";
import type { Parsed, Published, VersionDetail } from "../../../api/shapes/contracts.js";
import { write } from "../../data/request.js";
import { inTab } from "../../data/storage.js";
import { useAction } from "../../data/use-action.js";
import { useAnswer } from "../../data/use-answer.js";
import { CodeEditor } from "../../editor/code-editor.js";
import type { Editor } from "../../editor/codemirror.js";
import { Button } from "../../parts/controls.js";
import { DifferenceView } from "../../parts/difference.js";
import { Card } from "../../parts/layout.js";
import { Failure, Loaded, Notice } from "../../parts/states.js";
import { ContractLink } from "../../parts/values.js";
import { type Location, link } from "../../shell/location.js";
import { useSession } from "../../shell/session.js";
import { Findings, marksOf } from "./findings.js";

interface Props {
  /** What the unpublished text is kept under, so that leaving the page or reloading it loses nothing. */
  readonly name: string;
  readonly start: string;
  /** The name of the edited file, and the others that it refers to. */
  readonly bundle?: Pick<VersionDetail, "file" | "files">;
  readonly query: Location["query"];
}

export function Draft({ name, start, bundle, query: { route, pipeline, run, cause } }: Props) {
  const { can, cannotPublish } = useSession();
  const key = `draft.${name}`;
  const [source, setSource] = useState(() => inTab.get(key) ?? start);
  const [editor, setEditor] = useState<Editor>();
  const [notify, setNotify] = useState(true);
  const check = useAnswer<Parsed>("contracts/parse", { body: { ...bundle, source }, settle: 300 });
  const publish = useAction(
    () => write<Published>("POST", "contracts", { ...bundle, source, notify }),
    () => inTab.set(key, null),
  );
  function onChange(text: string) {
    setSource(text);
    inTab.set(key, text === start ? null : text);
    publish.reset();
  }

  // Where nothing can be published, that is said once, and is no fault of the text.
  const parsed = check.data && (can.publish ? check.data : { ...check.data, refusals: [] });
  const published = publish.result;
  const ready = check.current && parsed?.valid && parsed.refusals.length === 0 && can.publish && !published;
  return (
    <div class="split">
      <Card
        title="Contract"
        flush
        badge={
          source !== start && !published && <span class="muted small">Not published; kept in this tab</span>
        }
        actions={
          <Button disabled={source === start} onClick={() => editor?.setText(start)}>
            Start over
          </Button>
        }
      >
        <CodeEditor
          label="Contract"
          language={start.trimStart().startsWith("{") ? "json" : "yaml"}
          text={source}
          marks={check.current && parsed ? marksOf(parsed, bundle?.files) : undefined}
          onChange={onChange}
          onReady={setEditor}
        />
      </Card>
      <div class="stack">
        <Card
          title="Check"
          actions={
            <Button primary disabled={!ready} busy={publish.busy} onClick={publish.run}>
              Publish {parsed?.contract?.version}
            </Button>
          }
        >
          <div role="status" class="stack">
            {published ? (
              <Notice tone="good">
                <p>
                  <strong>{published.created ? "Published" : "Already published:"}</strong>{" "}
                  <ContractLink name={published.contract.name} version={published.contract.version} />, as{" "}
                  {published.contract.status}.
                </p>
                {published.warnings.map(({ message }) => (
                  <p key={message}>{message}</p>
                ))}
                {(route ?? pipeline) && (
                  <a class="button" href={link(["dead-letters"], { route, pipeline, run, cause })}>
                    Back to the dead letters
                  </a>
                )}
              </Notice>
            ) : (
              <Loaded answer={{ ...check, data: parsed }}>
                {(parsed) => (
                  <Findings parsed={parsed} others={bundle?.files} onShow={(at) => editor?.show(at)} />
                )}
              </Loaded>
            )}
          </div>
          <Failure error={publish.error} />
          {!can.publish && <Notice tone="plain">Publishing is off: {cannotPublish}</Notice>}
          {can.publish && !published && (
            <label class="check">
              <input type="checkbox" checked={notify} onChange={() => setNotify(!notify)} />
              Announce it on the store's channels
            </label>
          )}
        </Card>
        {parsed?.diff && (
          <Card title="Changes">
            <DifferenceView of={parsed.diff} />
          </Card>
        )}
      </div>
    </div>
  );
}
