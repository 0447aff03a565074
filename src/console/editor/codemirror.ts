// The one way to CodeMirror. It is a chunk of its own, fetched when an editor first shows.

import { defaultKeymap, history, historyKeymap, isolateHistory, undo } from "@codemirror/commands";
import { json } from "@codemirror/lang-json";
import { yaml } from "@codemirror/lang-yaml";
import { bracketMatching, HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import type { Text } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { light, litLines, type Span } from "./lit-lines.js";

/** Indexes into the text, or a line and a column that count from 1. */
export interface Position {
  readonly start?: number;
  readonly end?: number;
  readonly line?: number;
  readonly column?: number;
}

export interface Mark extends Position {
  readonly severity: "error" | "warning";
  readonly message: string;
}

export interface Settings {
  readonly label: string;
  readonly language: "json" | "yaml";
  readonly text: string;
  onChange(text: string): void;
  /** The user has moved the cursor, by typing too. */
  onCursor?(at: number): void;
}

/** Only the part that differs, so that the cursor and the scrolling stay. */
function changeBetween(old: string, text: string) {
  const most = Math.min(old.length, text.length);
  let [from, tail] = [0, 0];
  while (from < most && old[from] === text[from]) from++;
  while (from + tail < most && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
  return { from, to: old.length - tail, insert: text.slice(from, text.length - tail) };
}

const colours = HighlightStyle.define([
  { tag: tags.propertyName, color: "var(--accent)" },
  { tag: tags.definition(tags.propertyName), color: "var(--accent)" },
  { tag: tags.comment, color: "var(--muted)", fontStyle: "italic" },
  { tag: [tags.punctuation, tags.separator], color: "var(--muted)" },
]);

/** Left to itself, Chromium gives text typed over a selection an inline style, which the page's policy refuses. */
const typingOverSelection = EditorView.domEventHandlers({
  beforeinput({ inputType, data }, view) {
    if (inputType !== "insertText" || data === null || view.state.selection.main.empty) return false;
    view.dispatch(view.state.replaceSelection(data), { userEvent: "input.type", scrollIntoView: true });
    return true;
  },
});

function rangeOf(doc: Text, { start, end, line = 1, column = 1 }: Position): { from: number; to: number } {
  if (start !== undefined)
    return { from: Math.min(start, doc.length), to: Math.min(end ?? start, doc.length) };
  const row = doc.line(Math.max(1, Math.min(line, doc.lines)));
  const from = Math.min(row.from + Math.max(0, column - 1), row.to);
  return { from, to: from + (/^.?[^\s:,\]}]*/.exec(row.text.slice(from - row.from))?.[0].length ?? 0) };
}

export function createEditor(parent: HTMLElement, { label, language, text, onChange, onCursor }: Settings) {
  const view = new EditorView({
    parent,
    doc: text,
    extensions: [
      EditorView.cspNonce.of(document.querySelector<HTMLMetaElement>("meta[name=csp-nonce]")?.content ?? ""),
      EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),

      lintGutter(),
      lineNumbers(),
      highlightSpecialChars(),
      history(),
      bracketMatching(),
      typingOverSelection,
      // Tab is not bound, so that it leaves the editor.
      keymap.of([...defaultKeymap, ...historyKeymap, ...lintKeymap]),
      // A message is often one long line, while a wrapped line of YAML would seem to have another indent.
      language === "json" ? [json(), EditorView.lineWrapping] : yaml(),
      syntaxHighlighting(colours),
      litLines,
      EditorView.updateListener.of(({ docChanged, selectionSet, state, view }) => {
        if (docChanged) onChange(state.doc.toString());
        if (selectionSet && view.hasFocus) onCursor?.(state.selection.main.from);
      }),
    ],
  });
  return {
    /** Undo takes each call back by itself, unless it stands for typing. */
    setText(text: string, isTyping = false): void {
      const annotations = isTyping ? [] : isolateHistory.of("full");
      view.dispatch({ changes: changeBetween(view.state.doc.toString(), text), annotations });
    },
    undo: () => undo(view),
    /** With `select`, the first span is also selected and scrolled to, within the editor alone. */
    light(spans: readonly Span[], select: boolean): void {
      const { from, to } = rangeOf(view.state.doc, spans[0] ?? {});
      const isSelecting = select && spans.length > 0;
      view.dispatch({
        effects: light.of(spans),
        ...(isSelecting && { selection: { anchor: from, head: to } }),
      });
      if (!isSelecting) return;
      const [top, bottom] = [view.lineBlockAt(from).top, view.lineBlockAt(to).bottom];
      const { scrollDOM: scroller } = view;
      scroller.scrollTop = Math.min(top, Math.max(scroller.scrollTop, bottom - scroller.clientHeight));
    },
    setMarks(marks: readonly Mark[]): void {
      const { state } = view;
      const placed = marks.map((mark) => ({
        ...rangeOf(state.doc, mark),
        severity: mark.severity,
        message: mark.message,
      }));
      view.dispatch(setDiagnostics(state, placed));
    },
    show(position: Position): void {
      const { from, to } = rangeOf(view.state.doc, position);
      view.focus();
      view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
    },
    destroy: () => view.destroy(),
  };
}

export type Editor = ReturnType<typeof createEditor>;
