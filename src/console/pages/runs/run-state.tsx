import type { RunBrief, RunStatus } from "../../../api/shapes/runs.js";
import { Badge, type Tone } from "../../parts/badge.js";

export const TONES: Readonly<Record<RunStatus, Tone>> = {
  running: "plain",
  succeeded: "good",
  breached: "warn",
  halted: "bad",
  failed: "bad",
  interrupted: "bad",
  stopped: "plain",
};

export function RunState({ of: { status, dryRun, cancelledBy } }: { of: RunBrief }) {
  return (
    <>
      <Badge tone={TONES[status]}>{status === "running" && cancelledBy ? "stopping" : status}</Badge>{" "}
      {dryRun && <span class="chip">dry run</span>}
    </>
  );
}

const TRIGGERS = { command: "command", api: "API", library: "program" };

export const starterOf = ({ trigger, startedBy }: RunBrief): string => startedBy ?? TRIGGERS[trigger];
