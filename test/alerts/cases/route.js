import { changes, payments } from "../fleet.js";

const contract = payments();
const replica = (more) => ({ contract, ...more });
/** An alert about a whole route names no contract. */
const ofRoute = (labels) => ({ contract: "", ...labels });
const route = "pay";

export const WeirRouteHalted = {
  "fires when one replica of two has halted": {
    replicas: [replica({ state: "halted" }), replica()],
    fires: [ofRoute()],
    says: ["Route pay has halted", "Replicas that cannot go on without help: 1."],
  },
  "tells each owner of the route's contracts once": {
    replicas: [{}, { name: "refunds" }, { name: "payouts", owner: "treasury" }].map((keys) =>
      replica({ contract: payments(keys), state: "halted", instance: "one" }),
    ),
    fires: [ofRoute(), ofRoute({ team: "treasury", contact: "" })],
    sharedOnly: true,
  },
  "fires once for an observing route whose contracts differ in severity": {
    replicas: [
      contract,
      payments({
        name: "refunds",
        quality: { alerts: { ...contract.definition.quality.alerts, severity: "warning" } },
      }),
    ].map((each) => replica({ contract: each, state: "halted", mode: "observe", instance: "one" })),
    fires: [ofRoute({ mode: "observe", severity: "info" })],
  },
  "is quiet once it runs again": {
    replicas: [replica({ state: changes(9, "halted", "running") })],
    fires: [],
  },
};

export const WeirRoutePaused = {
  "fires after five minutes": {
    replicas: [replica({ state: "paused" }), replica({ state: "paused" })],
    fires: [ofRoute()],
    says: ["Route pay is paused", "Replicas paused by a breach, a command or the configuration: 2."],
  },
  "is quiet for a short pause": {
    replicas: [replica({ state: changes(7, "running", "paused") })],
    fires: [],
  },
};

export const WeirRouteStalled = {
  "fires after ten minutes of outage": {
    replicas: [replica({ state: changes(5, "starting", "waiting") })],
    fires: [ofRoute()],
    says: ["Route pay is waiting for a source or sink", "Replicas that are waiting or have not started: 1."],
  },
  "is quiet for a short outage": {
    replicas: [replica({ state: changes(5, "running", "waiting") })],
    fires: [],
  },
};

export const WeirRouteAbsent = {
  "fires with every replica gone, and still names the owner": {
    replicas: [replica({ until: 2 }), replica({ until: 3 })],
    fires: [ofRoute()],
    says: ["Route pay is gone", "No replica reports this route, so none of its other alerts can fire."],
  },
  "goes on firing for hours": { replicas: [replica({ until: 10 })], at: 600, step: 10, fires: [ofRoute()] },
  "forgets a route after a day": { replicas: [replica({ until: 30 })], at: 1500, step: 30, fires: [] },
  "names the last owner only": {
    replicas: [
      replica({ from: 2, until: 4 }),
      replica({ contract: payments({ owner: "former" }), until: 2 }),
    ],
    fires: [ofRoute()],
  },
  "is not hidden by another deployment's route of the same name": {
    replicas: [replica({ until: 2 }), replica({ target: { job: "other" } })],
    fires: [ofRoute()],
  },
  "is quiet while one replica is left": { replicas: [replica({ until: 2 }), replica()], fires: [] },
  "is quiet over a restart": { replicas: [replica({ until: 2 }), replica({ from: 6 })], fires: [] },
};

const partition = (number) => ({ route, source: "kafka:payments", partition: number });
const lagging = (messages, number, more) =>
  replica({
    perMinute: { valid: 100 },
    series: [["weir_source_lag_messages", partition(number), messages]],
    ...more,
  });

export const WeirLagHigh = {
  "adds up the partitions, and does not page": {
    replicas: [lagging(600, "0"), lagging(600, "1")],
    at: 12,
    fires: [ofRoute({ severity: "warning" })],
    says: [
      "Route pay is behind its source",
      "1200 messages wait, more than the route handles in five minutes.",
    ],
  },
  "counts a queue once, although every replica reports it": {
    replicas: [lagging(600, ""), lagging(600, "")],
    at: 16,
    fires: [],
  },
  "is quiet for a few messages on an idle route": {
    replicas: [lagging(100, "0", { perMinute: {} })],
    at: 12,
    fires: [],
  },
  "leaves a paused route to its own alert": {
    replicas: [lagging(9000, "0", { state: "paused" })],
    at: 12,
    fires: [],
  },
};

const backlog = (number, age, retention) => [
  ["weir_source_backlog_age_seconds", partition(number), age],
  ...(retention ? [["weir_source_retention_seconds", partition(number), retention]] : []),
];

export const WeirBacklogNearRetention = {
  "fires for the oldest partition, also in a pause": {
    replicas: [replica({ state: "paused", series: [...backlog("0", 0, 1000), ...backlog("1", 800, 1000)] })],
    fires: [ofRoute()],
    says: [
      "Route pay is about to lose messages to retention",
      "The oldest waiting message has used 80% of its retention.",
    ],
  },
  "is quiet with time to spare, or without a retention": {
    replicas: [replica({ series: [...backlog("0", 700, 1000), ...backlog("1", 1e9)] })],
    fires: [],
  },
};

const truncating = (total, more) =>
  replica({ series: [["weir_dead_letters_truncated_total", { route }, total]], ...more });

export const WeirDeadLetterTruncated = {
  "fires for the first one": {
    replicas: [truncating(changes(66, 0, 1))],
    at: 70,
    step: 2,
    fires: [ofRoute()],
    says: [
      "Route pay stored a dead letter without its payload",
      "Truncated in the last hour: 1. Copy them from the source before it deletes them.",
    ],
  },
  "fires for one before a replica's first scrape": {
    replicas: [truncating(1, { from: 5 })],
    fires: [ofRoute()],
  },
  "ends after an hour": { replicas: [truncating(changes(2, 0, 1))], at: 70, step: 2, fires: [] },
  "is quiet without any": { replicas: [truncating(0)], fires: [] },
};

const reloading = (failed, more) => replica({ series: [["weir_reload_failed", {}, failed]], ...more });

export const WeirReloadFailed = {
  "fires once for a deployment": {
    replicas: [
      reloading(1, { instance: "one" }),
      reloading(1, { instance: "one", route: "other" }),
      reloading(0),
    ],
    fires: [ofRoute({ route: "", severity: "warning" })],
    says: [
      "weir refused its new contracts or configuration, or cannot reach their store",
      "Replicas that run the last good set, and may not start again: 1.",
    ],
  },
  "is quiet once the files are mended": { replicas: [reloading(changes(9, 1, 0))], fires: [] },
};
