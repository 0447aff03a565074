import { useId, useRef, useState } from "preact/hooks";
import type { PipelineSummary, StartRequest } from "../../../api/shapes/pipelines.js";
import type { Run } from "../../../api/shapes/runs.js";
import { address } from "../../data/address.js";
import { write } from "../../data/request.js";
import { useAction } from "../../data/use-action.js";
import { Button } from "../../parts/controls.js";
import { Failure } from "../../parts/states.js";
import { link } from "../../shell/location.js";
import { useSession } from "../../shell/session.js";
import { TextField } from "./text-field.js";

/** Asks for the parameters, starts a run, and goes to it. */
export function Start({ pipeline, primary }: { pipeline: PipelineSummary; primary?: boolean }) {
  const { name, params, problems, running, incremental } = pipeline;
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  // Only what was typed is sent, so that a default which is shown masked stays the server's.
  const [typed, setTyped] = useState<ReadonlyMap<string, string>>(new Map());
  const [choices, setChoices] = useState({ dryRun: false, fullRefresh: false });
  const [limit, setLimit] = useState("");
  const start = useAction(
    (request: StartRequest) => write<Run>("POST", address(["pipelines", name, "runs"]), request),
    (run) => location.assign(link(["runs", run.id])),
  );
  if (useSession().role !== "write") return null;

  function submit(event: Event) {
    event.preventDefault();
    const most = choices.dryRun && limit.trim() !== "" ? { limit: Number(limit) } : {};
    void start.run({ ...choices, ...most, params: Object.fromEntries(typed) });
  }
  const choice = (key: keyof typeof choices, words: string) => (
    <label class="check">
      <input
        type="checkbox"
        checked={choices[key]}
        onChange={() => setChoices({ ...choices, [key]: !choices[key] })}
      />
      {words}
    </label>
  );
  return (
    <>
      <Button
        primary={primary}
        label={`Start ${name}`}
        disabled={running !== null || problems.length > 0}
        onClick={() => dialog.current?.showModal()}
      >
        Start
      </Button>
      <dialog ref={dialog} aria-labelledby={id} onClose={start.reset}>
        <form class="stack" onSubmit={submit}>
          <h2 id={id}>Start {name}?</h2>
          <p>This runs the version in the server's configuration, without any edit made in the console.</p>
          {params.map((param) => (
            <TextField
              key={param.name}
              label={param.default === null ? `${param.name} (required)` : param.name}
              value={typed.get(param.name) ?? (param.secret ? "" : (param.default ?? ""))}
              secret={param.secret}
              hint={[param.description, param.pattern && `Must match ${param.pattern}`]
                .filter(Boolean)
                .join(" · ")}
              onChange={(value) => setTyped(new Map(typed).set(param.name, value))}
            />
          ))}
          <div>
            {choice("dryRun", "Dry run: read and judge, but write nothing")}
            {incremental && choice("fullRefresh", "Read from the start, whatever the watermark")}
          </div>
          {choices.dryRun && (
            <TextField label="Records to read, at most" example="all" value={limit} onChange={setLimit} />
          )}
          <Failure error={start.error} />
          <div class="row end">
            <Button onClick={() => dialog.current?.close()}>Cancel</Button>
            <Button primary submit busy={start.busy}>
              {choices.dryRun ? "Start the dry run" : "Start the run"}
            </Button>
          </div>
        </form>
      </dialog>
    </>
  );
}
