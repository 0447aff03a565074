import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView } from "@codemirror/view";

export interface Span {
  readonly start: number;
  readonly end: number;
}

export const light = StateEffect.define<readonly Span[]>();
const LIT = Decoration.line({ class: "cm-lit" });

/** A browser shows no selection in an editor that lacks the focus, so chosen lines get a colour of their own. */
export const litLines = StateField.define({
  create: () => Decoration.none,
  update(lines, { effects, changes, newDoc }) {
    const spans = effects.find((effect) => effect.is(light))?.value;
    if (!spans) return lines.map(changes);
    const lit = [];
    for (const { start, end } of spans)
      for (let at = start; at < Math.min(end, newDoc.length); at = newDoc.lineAt(at).to + 1)
        lit.push(LIT.range(newDoc.lineAt(at).from));
    return Decoration.set(lit, true);
  },
  provide: (field) => EditorView.decorations.from(field),
});
