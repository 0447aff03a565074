import { changes, payments } from "../fleet.js";

const limit = (max_violation_rate, quality = {}, keys = {}) =>
  payments({ quality: { max_violation_rate, ...quality }, ...keys });
const contract = limit(0.01);
const bad = { valid: 90, invalid: 10 };
const good = { valid: 100 };
const next = (share, quality, keys) => limit(share, quality, { version: "1.1.0", ...keys });

export const WeirViolationRateHigh = {
  "fires above the threshold": {
    replicas: [{ contract, perMinute: { valid: 80, warned: 10, invalid: 10, tombstone: 900 } }],
    fires: [{}],
    says: [
      "Too large a share of payments on route pay is invalid",
      "10% of messages are invalid, above max_violation_rate.",
    ],
  },
  "goes by the contract's own verdicts on a route that filters, beside one that does not": {
    replicas: [
      {
        contract,
        route: "filters",
        perMinute: { valid: 90, invalid: 10, "judged valid": 9990, "judged invalid": 10 },
      },
      { contract, route: "plain", perMinute: { valid: 90, invalid: 10 } },
      {
        contract,
        route: "both",
        perMinute: { valid: 9, invalid: 10, "judged valid": 90, "judged invalid": 10 },
      },
    ],
    fires: [{ route: "plain" }, { route: "both" }],
  },
  "is quiet at exactly the threshold": {
    // Floating point puts some of these shares just above 0.03.
    replicas: [1, 17, 23, 29].map((times) => ({
      contract: limit(0.03),
      route: `times-${times}`,
      perMinute: { valid: 97 * times, invalid: 3 * times },
    })),
    fires: [],
  },
  "does not average the replicas' ratios, which would fire here": {
    replicas: [
      { contract, perMinute: { valid: 10_000 } },
      { contract, perMinute: { valid: 20, invalid: 20 } },
    ],
    fires: [],
  },
  "does not average the replicas' ratios, which would not fire here": {
    replicas: [
      { contract, perMinute: { valid: 9850, invalid: 150 } },
      { contract, perMinute: { valid: 40 } },
    ],
    fires: [{}],
  },
  "lets one bad message in a quiet minute pass": {
    replicas: [{ contract, perMinute: { valid: 18.8, invalid: 1 } }],
    fires: [],
  },
  "counts min_messages over the fleet": {
    replicas: [0, 1].map(() => ({ contract, perMinute: { valid: 9, invalid: 1 } })),
    fires: [{}],
  },
  "ends when the window is clean again": {
    replicas: [{ contract, perMinute: { valid: 90, invalid: changes(3, 10, 0) } }],
    at: 9,
    fires: [],
  },
  "remembers for the contract's own window": {
    replicas: [
      { contract: limit(0.01, { window: "15m" }), perMinute: { valid: 90, invalid: changes(3, 10, 0) } },
    ],
    at: 9,
    fires: [{}],
  },
  "reaches min_messages over a window of a day": {
    replicas: [{ contract: limit(0.01, { window: "1d" }), perMinute: { valid: 0.9, invalid: 0.1 } }],
    at: 120,
    step: 2,
    fires: [{}],
  },
  "does not take a new route's first hour for a day": {
    replicas: [{ contract: limit(0.01, { window: "1d" }), perMinute: { valid: 0.9, invalid: 0.1 } }],
    at: 60,
    step: 2,
    fires: [],
  },
  "fires although a window holds only one scrape": {
    replicas: [{ contract: limit(0.01, { window: "30s", min_messages: 10 }), perMinute: bad }],
    step: 2,
    fires: [{}],
  },
  "is not fooled by a restart": {
    replicas: [
      { contract, perMinute: { valid: 100, invalid: changes(1, 500, 0) }, until: 7 },
      { contract, perMinute: good, from: 7 },
    ],
    fires: [],
  },
  "does not page for an observing route": {
    replicas: [{ contract, mode: "observe", perMinute: bad }],
    fires: [{ mode: "observe", severity: "info" }],
  },
  "is a warning for a contract that names neither owner nor severity": {
    replicas: [{ contract: limit(0.01, { alerts: {} }, { owner: undefined }), perMinute: bad }],
    fires: [{ severity: "warning", team: "", contact: "", runbook_url: "" }],
  },
  ...Object.fromEntries(
    ["cluster", "namespace", "job"].map((label) => [
      `keeps apart two deployments that differ in ${label}`,
      {
        replicas: [
          { contract, target: { [label]: "staging" }, perMinute: bad },
          { contract, target: { [label]: "production" }, perMinute: { valid: 100_000 } },
        ],
        fires: [{ [label]: "staging" }],
      },
    ]),
  ),
  "keeps apart two routes and two contracts": {
    replicas: [
      { contract, perMinute: bad },
      { contract, route: "other", perMinute: { valid: 100_000 } },
      { contract: limit(0.01, {}, { name: "refunds" }), perMinute: { valid: 100_000 } },
    ],
    fires: [{}],
  },
  "fires once in a roll-out, with the owner that most replicas name": {
    replicas: [
      { contract, perMinute: bad },
      { contract: next(0.02, { window: "1m", min_messages: 5 }, { owner: "treasury" }), perMinute: bad },
      { contract, perMinute: bad },
    ],
    fires: [{}],
  },
  "fires once when two replicas disagree on the version alone": {
    replicas: [
      { contract, perMinute: bad },
      { contract: next(0.01), perMinute: bad, from: 9.5 },
    ],
    fires: [{}],
  },
  "goes by the more lenient threshold in a roll-out": {
    replicas: [
      { contract: next(0.2), perMinute: bad },
      { contract, perMinute: bad },
    ],
    fires: [],
  },
};
