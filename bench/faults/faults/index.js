// A fault has:
// - `name`; `routes`, and the `shortRoutes` among them that a short run takes; `replicas` to start with.
// - `size({ short, route })`: its own counts, and perhaps `lanes`, `bytes`, `perSecond` or `leastMessages`.
// - `strike(trial)`, called while traffic flows. It throws unless it sees the fault bite, and says what it `did`.
// It may have:
// - `clean`: nothing fails, so nothing may be duplicated. `addsReplicas`: more run than it starts with.
// - `interruptsWork`: duplicates or aborted records must show that work was cut off and done again.
// - `impatient`: Weir runs with short time-outs. `kafkaBrokers`, `killsBroker`, `latencyMs`: for the set-up.
// - `patch` and `mustLose`: it runs a broken copy of Weir, which the suite must catch.

import { brokerLost } from "./broker-lost.js";
import { brokerRestart } from "./broker-restart.js";
import { cleanShutdown } from "./clean-shutdown.js";
import { cutConnections } from "./cut-connections.js";
import { dlqRefuses } from "./dlq-refuses.js";
import { earlyCommit } from "./early-commit.js";
import { frozenReplica } from "./frozen-replica.js";
import { joinAndLeave } from "./join-and-leave.js";
import { killedWaiting } from "./killed-waiting.js";
import { leaderMoves } from "./leader-moves.js";
import { lostResponses } from "./lost-responses.js";
import { memoryAlarm } from "./memory-alarm.js";
import { rollingRestart } from "./rolling-restart.js";
import { sigkill } from "./sigkill.js";
import { stalledSink } from "./stalled-sink.js";

/** The cluster of three comes last, so that it takes no time from the others. */
export const FAULTS = [
  sigkill,
  killedWaiting,
  earlyCommit,
  frozenReplica,
  cleanShutdown,
  rollingRestart,
  joinAndLeave,
  cutConnections,
  lostResponses,
  dlqRefuses,
  memoryAlarm,
  brokerRestart,
  stalledSink,
  leaderMoves,
  brokerLost,
];
