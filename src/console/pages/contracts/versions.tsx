import type { Status, VersionSummary } from "../../../api/shapes/contracts.js";
import { address } from "../../data/address.js";
import { write } from "../../data/request.js";
import { useEveryItem } from "../../data/use-answer.js";
import { State } from "../../parts/badge.js";
import { Confirm } from "../../parts/confirm.js";
import { Loaded, Notice } from "../../parts/states.js";
import { Table } from "../../parts/table.js";
import { Time } from "../../parts/values.js";
import { link } from "../../shell/location.js";
import { useSession } from "../../shell/session.js";

export const STATUSES: readonly Status[] = ["draft", "active", "deprecated", "retired"];

const MOVES: readonly { from: readonly Status[]; to: Status; verb: string; effect: string }[] = [
  {
    from: ["draft", "deprecated", "retired"],
    to: "active",
    verb: "Activate",
    effect: "Routes whose range takes it may judge by it at once.",
  },
  {
    from: ["active"],
    to: "deprecated",
    verb: "Deprecate",
    effect: "Messages that name it still pass. Others are judged by an active version, if there is one.",
  },
  {
    from: ["draft", "active", "deprecated"],
    to: "retired",
    verb: "Retire",
    effect: "Messages that name it become dead letters.",
  },
];

export function Versions({ name, onChange }: { name: string; onChange(): void }) {
  const { can, cannotPublish } = useSession();
  const answer = useEveryItem<VersionSummary>(["contracts", name, "versions"]);
  const onDone = () => {
    answer.reload();
    onChange();
  };
  const moves = ({ version, status }: VersionSummary) => (
    <div class="row">
      {MOVES.filter(({ from }) => from.includes(status)).map(({ to, verb, effect }, index) => (
        <Confirm
          key={index}
          verb={verb}
          question={`${verb} ${name} ${version}?`}
          act={() =>
            write("PUT", address(["contracts", name, "versions", version, "status"]), { status: to })
          }
          onDone={onDone}
        >
          {effect}
        </Confirm>
      ))}
    </div>
  );
  return (
    <>
      <div class="card">
        <Loaded answer={answer}>
          {(versions) => (
            <Table
              label="Versions"
              rows={versions}
              idOf={({ version }) => version}
              columns={[
                {
                  name: "Version",
                  cell: ({ version }) => <a href={link(["contracts", name], { version })}>{version}</a>,
                },
                { name: "Status", cell: ({ status }) => <State of={status} /> },
                versions.some(({ sunset }) => sunset) && { name: "Sunset", cell: ({ sunset }) => sunset },
                { name: "Published", cell: ({ publishedAt }) => <Time at={publishedAt} /> },
                { name: "By", cell: ({ publishedBy }) => publishedBy },
                can.publish && { name: "Change", cell: moves },
              ]}
            />
          )}
        </Loaded>
      </div>
      {!can.publish && <Notice tone="plain">Changes are off: {cannotPublish}</Notice>}
    </>
  );
}
