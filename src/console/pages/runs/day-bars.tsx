import type { RunStats, RunStatus } from "../../../api/shapes/runs.js";
import type { Tone } from "../../parts/badge.js";
import { count } from "../../text/figures.js";
import { TONES } from "./run-state.js";

type Day = RunStats["days"][number];

/** From the bottom of a bar to its top. */
const LAYERS: readonly (readonly [Tone, string])[] = [
  ["good", "Succeeded"],
  ["warn", "Breached"],
  ["bad", "Halted, failed or interrupted"],
  ["plain", "Running or stopped"],
];

const entriesOf = ({ statuses }: Day) => Object.entries(statuses) as [RunStatus, number][];
const runsOf = (day: Day, tone: Tone) =>
  entriesOf(day).reduce((sum, [status, runs]) => sum + (TONES[status] === tone ? runs : 0), 0);

function wordsFor(day: Day): string {
  const some = entriesOf(day).flatMap(([status, runs]) => (runs > 0 ? `${count(runs)} ${status}` : []));
  return `${day.day}: ${some.join(", ") || "no runs"}`;
}

export function DayBars({ days }: { days: readonly Day[] }) {
  const most = Math.max(1, ...days.map(({ runs }) => runs));
  const told = days.filter(({ runs }) => runs > 0).map(wordsFor);
  return (
    <div class="day-bars">
      <div class="row small">
        <h3>Runs by day, in UTC</h3>
        {LAYERS.filter(([tone]) => days.some((day) => runsOf(day, tone) > 0)).map(([tone, name]) => (
          <span key={tone} class="muted">
            <i class={tone} /> {name}
          </span>
        ))}
      </div>
      <div
        class="bars"
        role="img"
        aria-label={`Runs by day. ${told.join(". ") || "None"}`}
        data-many={days.length > 31}
      >
        {days.map((day) => (
          <div key={day.day} title={wordsFor(day)}>
            {LAYERS.map(([tone]) => (
              <span key={tone} class={tone} style={{ height: `${(85 * runsOf(day, tone)) / most}%` }} />
            ))}
            {day.runs > 0 && (days.length <= 14 || day.runs === most) && <b>{count(day.runs)}</b>}
          </div>
        ))}
      </div>
      <div class="row ends muted small">
        <span>{days[0]?.day}</span>
        <span>{days.at(-1)?.day}</span>
      </div>
    </div>
  );
}
