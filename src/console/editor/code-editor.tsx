import "./code-editor.css";
import { useEffect, useRef, useState } from "preact/hooks";
import { Loading, Notice } from "../parts/states.js";
import type { Editor, Mark, Settings } from "./codemirror.js";

interface Props extends Settings {
  /** Undefined while the text is being checked: the old marks then move with the edits. */
  readonly marks: readonly Mark[] | undefined;
  /** Gives the page `setText` and `show`. The editor owns its text, and `text` is only what it starts with. */
  onReady(editor: Editor): void;
}

export function CodeEditor(props: Props) {
  const parent = useRef<HTMLDivElement>(null);
  const latest = useRef(props);
  latest.current = props;
  const [editor, setEditor] = useState<Editor | "failed">();

  useEffect(() => {
    let made: Editor | undefined;
    import("./codemirror.js").then(
      ({ createEditor }) => {
        if (!parent.current) return;
        made = createEditor(parent.current, {
          ...latest.current,
          onChange: (text) => latest.current.onChange(text),
          onCursor: (at) => latest.current.onCursor?.(at),
        });
        setEditor(made);
        latest.current.onReady(made);
      },
      () => setEditor("failed"),
    );
    return () => made?.destroy();
  }, []);

  useEffect(() => {
    if (typeof editor === "object" && props.marks) editor.setMarks(props.marks);
  }, [editor, JSON.stringify(props.marks)]);

  return (
    <div class="code-editor">
      {editor === undefined && <Loading />}
      {editor === "failed" && <Notice tone="bad">The editor could not be fetched. Reload the page.</Notice>}
      <div ref={parent} />
    </div>
  );
}
