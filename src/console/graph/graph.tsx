import "./graph.css";
import { useId, useMemo } from "preact/hooks";
import { Scrolling } from "../parts/layout.js";
import { useWidth } from "../parts/use-width.js";
import { type Cell, inLayers, type Link } from "./layers.js";

export interface GraphNode {
  readonly id: string;
  readonly label: string;
  /** A word above the label. */
  readonly kind: string;
  readonly href?: string;
  readonly prominent?: boolean;
}

export interface GraphEdge extends Link {
  readonly label?: string;
  readonly dashed?: boolean;
}

interface Props {
  readonly label: string;
  readonly nodes: readonly GraphNode[];
  readonly edges: readonly GraphEdge[];
}

type Spot = readonly [x: number, y: number];

const [NARROWEST, WIDEST, HEIGHT, MARGIN] = [112, 200, 52, 4];
const [GAP_ALONG, GAP_BELOW, GAP_BESIDE] = [60, 48, 28];

/** From left to right where that fits, else from top to bottom. */
function geometry(room: number, layers: number, lanes: number) {
  const fitting = (count: number, gap: number) => (room - 2 * MARGIN - (count - 1) * gap) / count;
  const across = fitting(layers, GAP_ALONG) >= NARROWEST || lanes > layers;
  const [columns, rows] = across ? [layers, lanes] : [lanes, layers];
  const [gapX, gapY] = across ? [GAP_ALONG, GAP_BESIDE] : [GAP_BESIDE, GAP_BELOW];
  const width = Math.floor(Math.max(NARROWEST, Math.min(WIDEST, fitting(columns, gapX))));
  const corner = ({ layer, lane }: Cell): Spot => [
    MARGIN + (across ? layer : lane) * (width + gapX),
    MARGIN + (across ? lane : layer) * (HEIGHT + gapY),
  ];
  /** The middle of the side that faces the other cell. */
  const side = (cell: Cell, other: Cell): Spot => {
    const [[x, y], far] = [corner(cell), Number(other.layer > cell.layer)];
    return across ? [x + far * width, y + HEIGHT / 2] : [x + width / 2, y + far * HEIGHT];
  };
  const path = (way: readonly Cell[]): string =>
    way
      .slice(1)
      .map((to, index) => {
        const from = way[index] as Cell;
        const [[x1, y1], [x2, y2]] = [side(from, to), side(to, from)];
        const [x, y] = [(x1 + x2) / 2, (y1 + y2) / 2];
        const bend = across ? `${x} ${y1} ${x} ${y2}` : `${x1} ${y} ${x2} ${y}`;
        return `${index === 0 ? "M" : "L"}${x1} ${y1}C${bend} ${x2} ${y2}`;
      })
      .join("");
  const size = {
    width: 2 * MARGIN + columns * (width + gapX) - gapX,
    height: 2 * MARGIN + rows * (HEIGHT + gapY) - gapY + 16,
  };
  return { across, width, corner, path, size };
}

/** Draws any directed graph, and lists its edges in words. */
export function Graph({ label, nodes, edges }: Props) {
  const [frame, room] = useWidth();
  const arrow = useId();
  const { cells, ways, layers, lanes } = useMemo(
    () =>
      inLayers(
        nodes.map(({ id }) => id),
        edges,
      ),
    [nodes, edges],
  );
  const { across, width, corner, path, size } = geometry(room, layers, lanes);
  const names = new Map(nodes.map(({ id, kind, label }) => [id, `${kind} ${label}`]));
  // There is no room for words between layers, so an edge's label stands under the node that it points to.
  const noteOf = (id: string) =>
    [...new Set(edges.flatMap((edge) => (edge.to === id && edge.label ? [edge.label] : [])))].join("; ");

  return (
    <div ref={frame} class="stack">
      <Scrolling label={label}>
        <div class={across ? "graph" : "graph down"} style={{ width: `${size.width}px` }}>
          <svg {...size} aria-hidden="true">
            <marker
              id={arrow}
              viewBox="0 0 8 8"
              refX="8"
              refY="4"
              markerWidth="6"
              markerHeight="6"
              orient="auto"
            >
              <polygon points="0 0 8 4 0 8" />
            </marker>
            {ways.map((way, index) => (
              <path
                key={index}
                class={way.edge.dashed ? "dashed" : undefined}
                d={path(way.cells)}
                marker-end={`url(#${arrow})`}
              />
            ))}
          </svg>
          {nodes.map(({ id, kind, label, href, prominent }) => {
            const [left, top] = corner(cells.get(id) as Cell);
            const style = { left: `${left}px`, top: `${top}px`, width: `${width}px`, height: `${HEIGHT}px` };
            const note = noteOf(id);
            return (
              <div key={id} class={prominent ? "node prominent" : "node"} style={style} title={label}>
                <span class="kind">{kind}</span>
                {href === undefined ? <span>{label}</span> : <a href={href}>{label}</a>}
                {note && (
                  <span class="note" title={note}>
                    {note}
                  </span>
                )}
              </div>
            );
          })}
        </div>
      </Scrolling>
      {edges.length > 0 && (
        <details>
          <summary>As a list</summary>
          <ul class="small">
            {edges.map((edge, index) => (
              <li key={index}>
                {names.get(edge.from)} → {names.get(edge.to)}
                {edge.label && <span class="muted"> ({edge.label})</span>}
              </li>
            ))}
          </ul>
        </details>
      )}
    </div>
  );
}
