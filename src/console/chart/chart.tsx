import "./chart.css";
import { useId, useState } from "preact/hooks";
import { useWidth } from "../parts/use-width.js";
import { clock, day } from "../text/figures.js";
import { timeTicks, valueTicks } from "./scale.js";

export interface Point {
  /** In milliseconds since 1970. */
  readonly at: number;
  /** Null breaks the line: nothing was measured, which is not 0. */
  readonly value: number | null;
  readonly note?: string;
}

interface Props {
  readonly title: string;
  /** Oldest first. */
  readonly points: readonly Point[];
  readonly limit?: number | null;
  /** For a measure of which more is better: its best value. The axis then hangs from that, not from 0. */
  readonly best?: number;
  /** The least stretch of time to show, in milliseconds. */
  readonly span?: number;
  readonly format: (value: number | null) => string;
  readonly formatTick: (value: number) => string;
}

const [HEIGHT, TOP, BOTTOM, LEFT, RIGHT] = [190, 10, 166, 48, 8];
const STEPS: Record<string, number> = {
  ArrowLeft: -1,
  ArrowRight: 1,
  PageDown: -10,
  PageUp: 10,
  Home: -Infinity,
  End: Infinity,
};

function tickLabel(at: number, step: number): string {
  if (step >= 86_400_000) return day(new Date(at)).slice(5);
  return clock(new Date(at)).slice(0, step >= 60_000 ? 5 : 8);
}

/** The stretches between gaps. */
function runsOf(points: readonly Point[]): { at: number; value: number }[][] {
  const runs: { at: number; value: number }[][] = [[]];
  for (const { at, value } of points) {
    if (value === null) runs.push([]);
    else runs.at(-1)?.push({ at, value });
  }
  return runs.filter((run) => run.length > 0);
}

/** One measure over time, against its limit. The pointer or the arrow keys read out a point. */
export function Chart({ title, points, limit, best, span = 60_000, format, formatTick }: Props) {
  const [frame, width] = useWidth();
  const clip = useId();
  // A time, not an index, so that the reading stays on its point while new ones arrive.
  const [pinned, pin] = useState<number>();

  const runs = runsOf(points);
  const values = [...runs.flat().map(({ value }) => value), ...(typeof limit === "number" ? [limit] : [])];
  const levels =
    best === undefined
      ? valueTicks(0, Math.max(...values, 0) || 0.01)
      : valueTicks(Math.max(0, Math.min(...values, best * 0.99) - best * 0.005), best);
  const [low, high] = [levels[0] as number, levels.at(-1) as number];
  const to = points.at(-1)?.at ?? Date.now();
  const from = Math.min(points[0]?.at ?? to, to - span);
  const right = Math.max(LEFT + 1, width - RIGHT);
  const x = (at: number) => LEFT + ((at - from) / (to - from)) * (right - LEFT);
  const y = (value: number) => BOTTOM - ((value - low) / (high - low)) * (BOTTOM - TOP);
  const times = timeTicks(from, to, Math.max(2, (right - LEFT) / 80));

  const traces = runs.map((run) => run.map(({ at, value }) => `${x(at).toFixed(1)} ${y(value).toFixed(1)}`));
  const line = traces.map((trace) => `M${trace.join("L")}`).join("");
  const edge = typeof limit === "number" ? y(limit) : undefined;
  const beyond = runs
    .map((run, index) => `M${x(run[0]?.at ?? 0)} ${edge}L${traces[index]?.join("L")}V${edge}z`)
    .join("");

  const nearest = (at: number) =>
    points.reduce((found, point, index) => {
      return Math.abs(point.at - at) < Math.abs((points[found] as Point).at - at) ? index : found;
    }, 0);
  const index = pinned === undefined ? points.length - 1 : nearest(pinned);
  const point = points[index];
  const reading = point
    ? [
        clock(new Date(point.at)),
        point.value !== null && format(point.value),
        point.note ?? (point.value === null && "not measured"),
      ]
        .filter(Boolean)
        .join(" · ")
    : "Nothing measured yet";

  function onKeyDown(event: KeyboardEvent) {
    const step = STEPS[event.key];
    if (step === undefined) return;
    event.preventDefault();
    pin(points[Math.max(0, Math.min(points.length - 1, index + step))]?.at);
  }
  function onPointerMove({ clientX }: PointerEvent) {
    const left = (frame.current?.getBoundingClientRect().left ?? 0) + LEFT;
    pin(from + ((clientX - left) / (right - LEFT)) * (to - from));
  }

  return (
    <div class="chart">
      <div class="chart-head">
        <h3>{title}</h3>
        {typeof limit === "number" && <span class="legend">Threshold {formatTick(limit)}</span>}
      </div>
      <div
        ref={frame}
        role="slider"
        tabIndex={0}
        aria-label={title}
        aria-valuemin={0}
        aria-valuemax={Math.max(0, points.length - 1)}
        aria-valuenow={Math.max(0, index)}
        aria-valuetext={reading}
        onKeyDown={onKeyDown}
        onFocus={() => pin(point?.at)}
        onBlur={() => pin(undefined)}
        onPointerMove={onPointerMove}
        onPointerLeave={() => pin(undefined)}
      >
        <svg width="100%" height={HEIGHT} aria-hidden="true">
          {levels.map((level) => (
            <g key={level}>
              <path class="grid" d={`M${LEFT} ${y(level)}H${right}`} />
              <text x={LEFT - 8} y={y(level) + 4} text-anchor="end">
                {formatTick(level)}
              </text>
            </g>
          ))}
          {times.ticks.map((at) => (
            <g key={at}>
              <path class="axis" d={`M${x(at)} ${BOTTOM}v4`} />
              {x(at) < width - 26 && (
                <text x={x(at)} y={BOTTOM + 18} text-anchor="middle">
                  {tickLabel(at, times.step)}
                </text>
              )}
            </g>
          ))}
          <path class="axis" d={`M${LEFT} ${BOTTOM}H${right}`} />
          {edge !== undefined && (
            <>
              <clipPath id={clip}>
                <rect
                  y={best === undefined ? 0 : edge}
                  width={width}
                  height={best === undefined ? edge : HEIGHT}
                />
              </clipPath>
              <path class="beyond" d={beyond} clip-path={`url(#${clip})`} />
              <path class="limit" d={`M${LEFT} ${edge}H${right}`} />
            </>
          )}
          <path class="line" d={line} />
          {/* A point between two gaps has no line to show it. */}
          <path
            class="line dots"
            d={traces.flatMap((trace) => (trace.length === 1 ? `M${trace[0]}h0` : [])).join("")}
          />
          {point && pinned !== undefined && <path class="axis" d={`M${x(point.at)} ${TOP}V${BOTTOM}`} />}
          {point && point.value !== null && <circle cx={x(point.at)} cy={y(point.value)} r="3.5" />}
        </svg>
      </div>
      <p class="reading">{reading}</p>
    </div>
  );
}
