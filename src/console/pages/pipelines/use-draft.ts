import { useMemo, useRef, useState } from "preact/hooks";
import { inTab } from "../../data/storage.js";
import type { Editor } from "../../editor/codemirror.js";
import type { Drawing } from "./parts.js";

export type Yaml = typeof import("./yaml/pipeline-yaml.js");

/** A pipeline's text as it is being edited, in the editor or through the diagram. `name` is what the tab keeps it under. */
export function useDraft(yaml: Yaml, name: string, start: string) {
  const key = `pipeline.${name}`;
  const [text, setText] = useState(() => inTab.get(key) ?? start);
  const [editor, setEditor] = useState<Editor>();
  /** A form keeps the `edit` of the moment at which it opened, which may be before the editor came. */
  const latestEditor = useRef(editor);
  latestEditor.current = editor;
  /** Goes up when the text changes under an open form, which must then read it again. */
  const [revision, setRevision] = useState(0);
  const [refusal, setRefusal] = useState(false);
  const fromForm = useRef<string>(undefined);
  const outline = useMemo(() => yaml.outlineOf(text), [text]);
  const lastGood = useRef<Drawing>(undefined);
  if ("parts" in outline) lastGood.current = outline;

  function onChange(changed: string) {
    setText(changed);
    setRefusal(false);
    inTab.set(key, changed === start ? null : changed);
    if (changed !== fromForm.current) setRevision((last) => last + 1);
    fromForm.current = undefined;
  }

  /** It goes through the editor, so that Undo takes it back. False if it would break the YAML, and is not made. */
  function edit(rewrite: () => string, isForm = false): boolean {
    try {
      const changed = rewrite();
      if ("fault" in yaml.outlineOf(changed)) throw new Error("the edit breaks the YAML");
      setRefusal(false);
      if (isForm) fromForm.current = changed;
      if (latestEditor.current) latestEditor.current.setText(changed, isForm);
      else onChange(changed);
      return true;
    } catch {
      setRefusal(true);
      return false;
    }
  }

  const fault = "fault" in outline ? outline.fault : undefined;
  const state = { text, drawing: lastGood.current, fault, revision, refusal, editor };
  return { ...state, setEditor, setRefusal, onChange, edit };
}

export type Draft = ReturnType<typeof useDraft>;
