import { changes, payments } from "../fleet.js";

const one = (quality, perMinute, more) => [{ contract: payments({ quality }), perMinute, ...more }];

export const WeirTooManyViolations = {
  "adds up the replicas, whatever min_messages says": {
    replicas: [0, 1].flatMap(() => one({ max_violations: 9 }, { invalid: 1 })),
    fires: [{}],
    says: [
      "Too many messages of payments on route pay are invalid",
      "10 invalid messages in the window, above max_violations.",
    ],
  },
  "is quiet at exactly the threshold": { replicas: one({ max_violations: 35 }, { invalid: 7 }), fires: [] },
  "scales a rounded range back to the window": {
    replicas: one({ max_violations: 20, window: "2m" }, { invalid: 10 }),
    fires: [],
  },
};

export const WeirScoreLow = {
  "multiplies accuracy and completeness": {
    replicas: one({ min_score: 95 }, { valid: 97, invalid: 3, present: 194, missing: 6 }),
    fires: [{}],
    says: ["The quality score of payments on route pay is low", "The score is 94.1, below min_score."],
  },
  "is accuracy alone where no field was counted": {
    replicas: one({ min_score: 95 }, { invalid: 100 }),
    fires: [{}],
  },
  "is quiet at exactly the threshold": {
    replicas: one({ min_score: 57 }, { valid: 57, invalid: 43, present: 200 }),
    fires: [],
  },
  "is quiet below min_messages": { replicas: one({ min_score: 95 }, { invalid: 19 }), fires: [] },
  "is quiet without messages": { replicas: one({ min_score: 95, min_messages: 0 }, {}), fires: [] },
};

export const WeirCompletenessLow = {
  "fires below the threshold": {
    replicas: one({ min_completeness: 0.98 }, { valid: 100, present: 190, missing: 10 }),
    fires: [{}],
    says: [
      "Fields of payments on route pay lack values",
      "95% of fields have a value, below min_completeness.",
    ],
  },
  "is quiet above it": {
    replicas: one({ min_completeness: 0.98 }, { valid: 100, present: 198, missing: 2 }),
    fires: [],
  },
  "counts messages for min_messages, and not fields": {
    replicas: one({ min_completeness: 0.98 }, { valid: 10, present: 100, missing: 100 }),
    fires: [],
  },
};

const ruled = (perMinute) => {
  const rules = [
    { name: "payer_given", sql: "payer IS NOT NULL", mostly: 0.95 },
    { name: "payer_short", sql: "LENGTH(payer) < 9", mostly: 0.5 },
  ];
  return [{ contract: payments({ rules }), perMinute: { valid: 1000, ...perMinute } }];
};

export const WeirRulePassRateLow = {
  "holds each rule to its own threshold": {
    replicas: ruled({
      "payer_given passed": 80,
      "payer_given failed": 20,
      "payer_given undecided": 900,
      "payer_short passed": 80,
      "payer_short failed": 20,
    }),
    fires: [{ rule: "payer_given" }],
    says: [
      "Too many messages of payments on route pay fail the rule payer_given",
      "80% of messages pass, below the rule's mostly.",
    ],
  },
  "is quiet while the rule has decided fewer than min_messages": {
    replicas: ruled({ "payer_given failed": 10, "payer_given undecided": 990, "payer_short passed": 1000 }),
    fires: [],
  },
};

const freshness = { field: "paid_at", max_age: "15m" };

export const WeirFreshnessLow = {
  "fires below the threshold": {
    replicas: one({ freshness }, { valid: 100, fresh: 90, stale: 10 }),
    fires: [{}],
    says: [
      "Events of payments on route pay are produced late",
      "90% of messages are fresh, below freshness.mostly.",
    ],
  },
  "is quiet while Weir catches up on fresh messages": {
    replicas: one({ freshness, latency: { p95: "5s" } }, { valid: 100, fresh: 100, "p95 late": 100 }),
    fires: [],
  },
};

const latency = { p50: "1s", p99: "5s" };

export const WeirLatencyHigh = {
  "fires for the percentile that is missed": {
    replicas: one({ latency }, { "p50 on_time": 60, "p50 late": 40, "p99 on_time": 98, "p99 late": 2 }),
    fires: [{ rule: "p99" }],
    says: [
      "payments on route pay misses its p99 latency target",
      "98% of messages are acknowledged within the target.",
    ],
  },
  "is quiet when both are just met": {
    replicas: one({ latency }, { "p50 on_time": 50, "p50 late": 50, "p99 on_time": 99, "p99 late": 1 }),
    fires: [],
  },
};

export const WeirDuplicateRateHigh = {
  "fires above the threshold": {
    replicas: one({ duplicates: { key: "payment_id" } }, { first: 99, duplicate: 1 }),
    fires: [{}],
    says: [
      "Messages of payments on route pay repeat their keys",
      "1% of messages are duplicates, above duplicates.max_rate.",
    ],
  },
  "is quiet without duplicates": {
    replicas: one({ duplicates: { key: "payment_id" } }, { first: 100 }),
    fires: [],
  },
};

const silent = (lastMessage, more) => one({ max_silence: "5m" }, {}, { lastMessage, ...more });

export const WeirContractSilent = {
  "fires for a silent topic, whose rates look perfect": {
    replicas: [...silent(0), ...silent((minute) => Math.min(minute, 2))],
    fires: [{}],
    says: [
      "No messages of payments on route pay arrive",
      "The last message came 8m 0s ago, longer than max_silence.",
    ],
  },
  "is quiet while any replica gets messages": {
    replicas: [...silent(0), ...silent((minute) => minute)],
    fires: [],
  },
  "remembers the messages of a replica that has gone": {
    replicas: [...silent(0), ...silent((minute) => minute, { until: 8 })],
    fires: [],
  },
  "does not blame the producer for an outage": { replicas: silent(0, { state: "waiting" }), fires: [] },
  "does not blame the producer for a pause": { replicas: silent(0, { state: "paused" }), fires: [] },
};

const deprecated = payments({ status: "deprecated" });
const active = { contract: payments({ version: "2.0.0" }), perMinute: { valid: 100 } };

export const WeirDeprecatedVersionInUse = {
  "names the version, and does not page": {
    replicas: [{ contract: deprecated, perMinute: { valid: 2 } }, active],
    at: 15,
    fires: [{ version: "1.0.0", severity: "warning" }],
    says: [
      "The deprecated version 1.0.0 of payments on route pay is still in use",
      "30 messages in the last 15 minutes.",
    ],
  },
  "ends once producers have moved on": {
    replicas: [{ contract: deprecated, perMinute: { valid: changes(2, 50, 0) } }, active],
    at: 18,
    fires: [],
  },
};
