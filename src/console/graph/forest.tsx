import "./forest.css";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { useWidth } from "../parts/use-width.js";
import { branch, cornerOf, GAP_ACROSS, GAP_DOWN, MARGIN, NODE_HEIGHT, rounded, router } from "./gutters.js";
import { type Line, Lines, type Pending, type Stroke } from "./lines.js";
import { firstParents, plant, type Square, stepFrom } from "./trees.js";
import { useDrag } from "./use-drag.js";

export interface ForestNode {
  readonly id: string;
  readonly label: string;
  /** A few words under the label. */
  readonly note: string;
  /** How many of those under it are not drawn. */
  readonly folded?: number | undefined;
  readonly found?: boolean | undefined;
  readonly pending?: Pending | undefined;
}

export interface ForestEdge {
  readonly from: string;
  readonly to: string;
  readonly line: Line;
  /** `from` may be drawn under `to`. */
  readonly toParent: boolean;
  readonly pending?: Pending | undefined;
}

interface Props {
  readonly label: string;
  readonly nodes: readonly ForestNode[];
  readonly edges: readonly ForestEdge[];
  readonly selected: string | undefined;
  onSelect(id: string): void;
  /** With this, the selected node has a handle that can be dragged to another. */
  readonly onJoin?: ((from: string, to: string) => void) | undefined;
}

const [NARROWEST, USUAL, WIDEST] = [112, 140, 200];
/** Past this many, the lines across are faint unless they touch the selected node. */
const CROWD = 25;

function layOut({ nodes, edges }: Pick<Props, "nodes" | "edges">, room: number) {
  const ids = nodes.map(({ id }) => id);
  const inner = room - 2 * MARGIN + GAP_ACROSS;
  const parental = edges.filter(({ toParent }) => toParent);
  // A line that is about to go gives way to the one that replaces it.
  parental.sort((a, b) => Number(a.pending === "removed") - Number(b.pending === "removed"));
  const planted = plant(ids, firstParents(ids, parental), edges, Math.floor(inner / (USUAL + GAP_ACROSS)));
  const width = Math.floor(Math.max(NARROWEST, Math.min(WIDEST, inner / planted.columns - GAP_ACROSS)));
  const route = router(width);
  const lines = edges.flatMap((edge) => {
    const [from, to] = [planted.squares.get(edge.from), planted.squares.get(edge.to)];
    if (!from || !to || from === to) return [];
    const isBranch = edge.toParent && planted.parents.get(edge.from) === edge.to;
    return { ...edge, isBranch, path: rounded(isBranch ? branch(from, to, width) : route(from, to)) };
  });
  const size = {
    width: 2 * MARGIN + planted.columns * (width + GAP_ACROSS) - GAP_ACROSS,
    height: 2 * MARGIN + planted.rows * (NODE_HEIGHT + GAP_DOWN) - GAP_DOWN,
  };
  return { planted, width, lines, size };
}

/** Draws hierarchies from left to right, with other lines across them. It is one tab stop, and the arrow keys move in it. */
export function Forest({ label, nodes, edges, selected, onSelect, onJoin }: Props) {
  const [frame, room] = useWidth();
  const canvas = useRef<HTMLDivElement>(null);
  const { planted, width, lines, size } = useMemo(() => layOut({ nodes, edges }, room), [nodes, edges, room]);
  const [focused, setFocused] = useState<string>();
  const drag = useDrag(canvas, (to) => selected !== undefined && to !== selected && onJoin?.(selected, to));
  const { squares } = planted;
  const own = selected === undefined ? undefined : squares.get(selected);
  const tabStop = [focused, selected, ...squares.keys()].find((id) => id !== undefined && squares.has(id));

  useEffect(() => {
    const view = frame.current;
    if (!own || !view) return;
    const [x, y] = cornerOf(own, width);
    // Not scrollIntoView, which would move the page too.
    if (x < view.scrollLeft || x + width > view.scrollLeft + view.clientWidth)
      view.scrollLeft = x - (view.clientWidth - width) / 2;
    if (y < view.scrollTop || y + NODE_HEIGHT > view.scrollTop + view.clientHeight)
      view.scrollTop = y - view.clientHeight / 2;
  }, [selected, own?.column, own?.row]);

  function move(event: KeyboardEvent, id: string): void {
    const next = event.altKey || event.metaKey ? undefined : stepFrom(id, event.key, planted);
    if (next === undefined) return;
    event.preventDefault();
    canvas.current?.querySelector<HTMLElement>(`[data-node="${CSS.escape(next)}"]`)?.focus();
  }

  const crowded = lines.filter(({ isBranch }) => !isBranch).length > CROWD;
  const strokes = lines.map((line): Stroke => {
    if (line.from === selected || line.to === selected) return { ...line, emphasis: "strong" };
    return crowded && !line.isBranch && !line.pending ? { ...line, emphasis: "faint" } : line;
  });
  // Branches share their stems, so what matters is drawn last.
  const weightOf = ({ pending, emphasis }: Stroke) => (pending ? 2 : Number(emphasis === "strong"));
  strokes.sort((a, b) => weightOf(a) - weightOf(b));
  const [left, top] = own ? cornerOf(own, width) : [0, 0];
  const handle = [left + width, top + NODE_HEIGHT] as const;
  if (drag.at)
    strokes.push({ path: `M${handle.join(" ")}L${drag.at.join(" ")}`, line: "arrow", pending: "added" });
  const byId = new Map(nodes.map((node) => [node.id, node]));

  return (
    // biome-ignore lint/a11y/useSemanticElements: it is no form
    <div ref={frame} class="forest" role="group" aria-label={label}>
      <div ref={canvas} style={{ width: `${size.width}px` }}>
        <Lines of={strokes} {...size} />
        {[...squares.keys()].map((id) => {
          const { label, note, folded, found, pending } = byId.get(id) as ForestNode;
          const [x, y] = cornerOf(squares.get(id) as Square, width);
          return (
            <button
              key={id}
              type="button"
              class={["node", pending, found && "found"].filter(Boolean).join(" ")}
              style={{ left: `${x}px`, top: `${y}px`, width: `${width}px`, height: `${NODE_HEIGHT}px` }}
              title={label}
              data-node={id}
              aria-current={id === selected || undefined}
              tabIndex={id === tabStop ? 0 : -1}
              onFocus={() => setFocused(id)}
              onKeyDown={(event) => move(event, id)}
              onClick={() => onSelect(id)}
            >
              <span class="name">{label}</span>
              <span class="note">{[pending, note].filter(Boolean).join(" · ")}</span>
              {folded ? <span class="folded">+{folded}</span> : null}
            </button>
          );
        })}
        {own && onJoin && (
          <span
            class="handle"
            title="Drag to another to relate the two"
            style={{ left: `${handle[0]}px`, top: `${handle[1]}px` }}
            {...drag.events}
          />
        )}
      </div>
    </div>
  );
}
