import type { RouteReport } from "../../../api/shapes/routes.js";
import { address, type Query } from "../../data/address.js";
import { write } from "../../data/request.js";
import { Confirm } from "../../parts/confirm.js";
import { Notice } from "../../parts/states.js";
import { Time } from "../../parts/values.js";
import { useSession } from "../../shell/session.js";

interface Props {
  readonly route: RouteReport;
  onChange(): void;
}

const steer = ({ name }: RouteReport, verb: string, query?: Query) =>
  write("POST", address(["routes", name, verb], query));

export function Steering({ route, onChange }: Props) {
  if (!useSession().can.steer || route.state === "stopped") return null;
  const paused = route.state === "paused";
  const verb = paused ? "Resume" : "Pause";
  return (
    <>
      <Confirm
        verb={verb}
        question={`${verb} ${route.name}?`}
        act={() => steer(route, verb.toLowerCase())}
        onDone={onChange}
      >
        {paused
          ? "It reads on from where it stopped."
          : "This process stops reading, and messages wait at the source. Other replicas go on."}
      </Confirm>
      {paused && route.cause !== undefined && (
        <Confirm
          verb="Drain"
          question={`Drain ${route.name}?`}
          act={() => steer(route, "resume", { drain: "true" })}
          onDone={onChange}
        >
          It resumes, and lets the backlog through without pausing for it again.
        </Confirm>
      )}
    </>
  );
}

/** Why a route stands still. */
export function Holdups({ route, onChange }: Props) {
  const { can } = useSession();
  if (route.blocked.length === 0) {
    if (route.cause === undefined) return null;
    return <Notice tone={route.state === "halted" ? "bad" : "warn"}>{route.cause}</Notice>;
  }
  return (
    <>
      {route.blocked.map(({ place, source, cause, since }) => (
        <Notice key={place} tone="bad">
          <p>
            Held at <strong>{place}</strong> since <Time at={since} />: {cause}
          </p>
          {can.steer && (
            <Confirm
              verb="Skip"
              question={`Skip the message at ${place}?`}
              act={() => steer(route, "skip", { partition: source.partition, source: source.address })}
              onDone={onChange}
            >
              It becomes a dead letter, and the route goes on with the next.
            </Confirm>
          )}
        </Notice>
      ))}
    </>
  );
}
