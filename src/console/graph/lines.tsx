import { useId } from "preact/hooks";

/** Each differs in its stroke or its head, so that none is told by colour alone. */
export type Line = "plain" | "hollow" | "arrow" | "dashed" | "dotted" | "double";
export type Pending = "added" | "changed" | "removed";

export interface Stroke {
  readonly path: string;
  readonly line: Line;
  readonly pending?: Pending | undefined;
  readonly emphasis?: "strong" | "faint" | undefined;
}

const HEADS: Partial<Record<Line, string>> = {
  hollow: "3 2 11 6 3 10",
  arrow: "4 2.5 11 6 4 9.5",
};

const classOf = ({ line, pending, emphasis }: Stroke) => [line, pending, emphasis].filter(Boolean).join(" ");

export function Lines({ of, width, height }: { of: readonly Stroke[]; width: number; height: number }) {
  const id = useId();
  // A head takes no colour from its line, so there is one for each look.
  const looks = new Map(of.map((stroke) => [classOf(stroke), HEADS[stroke.line]]));
  const headOf = (look: string) => `${id}-${look.replaceAll(" ", "-")}`;
  return (
    <svg class="lines" width={width} height={height} aria-hidden="true">
      {[...looks].map(
        ([look, points]) =>
          points && (
            <marker
              key={look}
              id={headOf(look)}
              class={look}
              {...{ refX: 11.5, refY: 6, markerWidth: 12, markerHeight: 12 }}
              markerUnits="userSpaceOnUse"
              orient="auto"
            >
              <polygon points={points} />
            </marker>
          ),
      )}
      {of.map((stroke, index) => (
        <g key={index} class={classOf(stroke)}>
          <path d={stroke.path} marker-end={HEADS[stroke.line] && `url(#${headOf(classOf(stroke))})`} />
          {stroke.line === "double" && <path class="core" d={stroke.path} />}
        </g>
      ))}
    </svg>
  );
}

export function Legend({ of }: { of: readonly (Omit<Stroke, "path"> & { readonly words: string })[] }) {
  return (
    <ul class="line-legend row small muted" aria-label="Kinds of line">
      {of.map(({ words, ...stroke }) => (
        <li key={words}>
          <Lines of={[{ ...stroke, path: "M1 7H31" }]} width={32} height={14} />
          {words}
        </li>
      ))}
    </ul>
  );
}
