import { changes, payments } from "../fleet.js";

const contract = payments({ quality: { slo: 0.999 } });
const traffic = (invalid, all = 1000) => [
  {
    contract,
    perMinute: {
      invalid,
      valid: (minute) => all - (typeof invalid === "function" ? invalid(minute) : invalid),
    },
  },
];

export const WeirBudgetBurningFast = {
  "fires at 20 times the budget": {
    replicas: traffic(20),
    fires: [{}],
    says: [
      "payments on route pay will spend its error budget within days",
      "Messages are invalid 20.0 times as often as the slo allows.",
    ],
  },
  "fires at 7 times, by its longer pair of ranges": { replicas: traffic(7), at: 30, step: 2, fires: [{}] },
  "is quiet at 5 times": { replicas: traffic(5), at: 30, step: 2, fires: [] },
  "is quiet for a short burst after a good hour": {
    replicas: traffic(changes(60, 0, 30)),
    at: 68,
    step: 2,
    fires: [],
  },
  "ends when the burn stops, although the hour is still bad": {
    replicas: traffic(changes(10, 500, 0)),
    at: 42,
    step: 2,
    fires: [],
  },
  "is quiet below min_messages": { replicas: traffic(1, 2), fires: [] },
};

export const WeirBudgetBurningSlowly = {
  "warns at twice the budget": {
    replicas: traffic(2),
    at: 70,
    step: 2,
    fires: [{ severity: "warning" }],
    says: [
      "payments on route pay will miss its slo at this rate",
      "Messages are invalid 2.0 times as often as the slo allows.",
    ],
  },
  "is quiet within the budget": { replicas: traffic(0.9), at: 70, step: 2, fires: [] },
};
