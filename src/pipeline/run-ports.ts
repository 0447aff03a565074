import { WeirError } from "../errors/weir-error.js";
import type { Expectations } from "../route/expectations.js";
import {
  type Connect,
  connectorFor,
  type DeadLetterOutlet,
  type Ports,
  type Wiring,
} from "../route/wiring.js";
import { type Collect, collecting, DISCARDING, HALTING, sinkWith } from "./rejections.js";
import type { RunMark } from "./run-mark.js";
import type { OnViolation } from "./summary.js";

interface Terms {
  readonly onViolation: OnViolation;
  readonly isDry: boolean;
  readonly expected: Expectations;
  readonly mark: RunMark | undefined;
  /** Undefined where nobody is there to take the records. */
  readonly collect: Collect | undefined;
  readonly warn: (message: string) => void;
  /** Whether the run has read records, and rejected them all. */
  readonly isAllRejected: () => boolean;
}

export interface Connector {
  readonly connect: Connect;
  /** The addresses of the sinks that publish in one piece. */
  readonly staging: () => string[];
  /** The address of a sink that was not replaced, because every record was rejected. */
  readonly spared: () => string | undefined;
}

const PINNED = "the watermark stays before the first rejected record, since there is no dlq to keep it";

/** Makes a run's ports. Throws a WeirError if its rejected records would have nowhere to go. */
export function connectorOfRun(wiring: Wiring, terms: Terms): Connector {
  const { onViolation, expected, mark } = terms;
  const standIn = standInFor(wiring, terms);
  const connect = connectorFor(onViolation === "halt" ? { ...wiring, dlq: undefined } : wiring, {
    ...{ ...expected, untilIdle: true, watermark: mark },
    listen() {
      throw new WeirError("invalid_config", "a run cannot listen.");
    },
  });
  let made: Ports | undefined;
  let spared: string | undefined;
  // A source that has gone bad must not wipe out the last good result.
  function sparing(to: NonNullable<Ports["to"]>): Ports["to"] {
    const { sink, address } = to;
    if (!wiring.replaces) return to;
    async function publish(): Promise<void> {
      if (terms.isAllRejected()) spared = address;
      else await sink.publish?.();
    }
    return { ...to, sink: sinkWith(sink, { publish }) };
  }
  return {
    async connect(eventsFor) {
      const ports = await connect(eventsFor);
      made = { ...ports, to: ports.to && sparing(ports.to), dlq: standIn(ports.dlq) };
      return made;
    },
    staging: () => [made?.to, made?.dlq].flatMap((outlet) => (outlet?.sink.publish ? outlet.address : [])),
    spared: () => spared,
  };
}

type Outlet = DeadLetterOutlet | undefined;

function standInFor(
  wiring: Wiring,
  { onViolation, isDry, mark, collect, warn }: Terms,
): (dlq: Outlet) => Outlet {
  if (onViolation === "halt") return () => HALTING;
  if (isDry) return () => DISCARDING;
  if (onViolation === "dlq" || (wiring.dlq && !collect)) return (dlq) => dlq;
  if (!collect) {
    const how = "Give it a dlq, or run it with weir run";
    throw new WeirError(
      "invalid_config",
      `${wiring.context.route} collects its rejected records, and here nobody would get them. ${how}.`,
    );
  }
  // A letter is written before its batch is committed, and so before any mark that would pass it.
  const pinning: Collect = (letters) => {
    if (mark?.pin()) warn(PINNED);
    return collect(letters);
  };
  return (dlq) => collecting(dlq ? collect : pinning, dlq);
}
