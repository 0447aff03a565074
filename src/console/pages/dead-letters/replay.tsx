import type { ComponentChildren } from "preact";
import type { Replayed, ReplayRequest } from "../../../api/shapes/dead-letters.js";
import { write } from "../../data/request.js";
import { useAction } from "../../data/use-action.js";
import { Button } from "../../parts/controls.js";
import { Card } from "../../parts/layout.js";
import { Failure, Notice, Warnings } from "../../parts/states.js";
import { CauseName } from "../../parts/values.js";
import { useSession } from "../../shell/session.js";
import { count, counted } from "../../text/figures.js";
import { lettersOf, type Owner } from "./owner.js";

interface Props {
  readonly owner: Owner;
  readonly cause?: string;
  readonly id?: string;
  /** The way to mend what rejects them. */
  readonly fix: ComponentChildren;
  onReplayed(): void;
}

export const Replay = (props: Props) =>
  props.owner.kind === "route" ? <ReplayHere {...props} /> : <ReplayByCommand {...props} />;

const ReplayByCommand = ({ owner, fix }: Props) => (
  <Card title="Replay" actions={fix}>
    <p class="muted">
      A pipeline's queue has the dead letters of all its runs. Replay them with{" "}
      <code>weir dlq replay --route {owner.name}</code> and each run's <code>--param</code>.
    </p>
  </Card>
);

function ReplayHere({ owner, cause, id, fix, onReplayed }: Props) {
  const { can } = useSession();
  const replay = useAction(
    (asked: ReplayRequest) =>
      write<Replayed>("POST", lettersOf(owner, ["replay"]), {
        ...asked,
        cause,
        ids: id === undefined ? undefined : [id],
      }),
    ({ dryRun }) => dryRun || onReplayed(),
  );
  const { result, busy } = replay;
  const tried = result?.dryRun && result.passed > 0;
  const scope = id === undefined ? (cause === undefined ? "all causes" : "this cause") : "this message";
  return (
    <Card
      title={`Replay ${scope}`}
      actions={
        <>
          {fix}
          <Button busy={busy} onClick={() => replay.run({ dryRun: true })}>
            Dry run
          </Button>

          <Button primary disabled={!tried || !can.replay} onClick={() => replay.run({ dryRun: false })}>
            Replay
          </Button>
        </>
      }
    >
      <div role="status" class="stack">
        {result ? (
          <Outcome of={result} />
        ) : (
          <p class="muted">
            {busy
              ? "Working…"
              : "Start with a dry run. It judges by the contracts in force now, and sends nothing."}
          </p>
        )}
      </div>
      {tried && id === undefined && can.replay && (
        <p class="muted">A replay also takes those that have come since, and forwards only what passes.</p>
      )}
      <Failure error={replay.error} />
      {!can.replay && <p class="muted">Replaying takes a token with the write role.</p>}
    </Card>
  );
}

function Outcome({
  of: { dryRun, selected, passed, failed, skipped, complete, warnings, causes },
}: {
  of: Replayed;
}) {
  const share = `${count(passed)} of ${counted(selected, "message")}`;
  return (
    <>
      <Notice tone={passed > 0 && passed === selected ? "good" : "warn"}>
        <strong>{dryRun ? `Dry run: ${share} would pass.` : `Replayed ${share}.`}</strong>
        {failed > 0 && ` Still invalid: ${count(failed)}.`}
        {skipped > 0 && ` Cannot be replayed: ${count(skipped)}.`}
        {!complete && " Time ran out before the end of the queue."}
      </Notice>
      <Warnings of={warnings} />
      {causes.length > 0 && (
        <ul aria-label="Why they still fail">
          {causes.map((cause) => (
            <li key={cause.id}>
              {count(cause.count)} × <CauseName of={cause} />
            </li>
          ))}
        </ul>
      )}
    </>
  );
}
