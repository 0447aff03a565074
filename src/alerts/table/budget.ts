import type { Alert } from "../alert.js";
import { COUNTERS } from "../counters.js";
import { CONTRACT } from "../labels.js";
import { binary, chain, firstOf } from "../promql.js";
import { enough, type Scope } from "../scope.js";

const { messages } = COUNTERS;
const MINUTE = 60;
const HOUR = 3600;

/** The long time shows that the burn matters; the short one, that it still goes on. */
interface Burn {
  readonly factor: number;
  readonly long: number;
  readonly short: number;
}

/** The violation rate as a multiple of the rate that the `slo` allows. */
function burnRate(scope: Scope, seconds: number): string {
  const budget = binary("1", "-", scope.threshold("slo", "min", CONTRACT));
  return chain(
    scope.perSecond(messages, seconds, "invalid"),
    ["/", scope.perSecond(messages, seconds)],
    ["/", budget],
  );
}

function burning(first: Burn, second: Burn) {
  const condition = (scope: Scope) => {
    const exceeds = ({ factor, long, short }: Burn) =>
      chain(
        binary(burnRate(scope, long), ">", factor),
        ["and", binary(burnRate(scope, short), ">", factor)],
        ["and", enough(scope, binary(scope.perSecond(messages, long), "*", long))],
      );
    return firstOf(exceeds(first), exceeds(second));
  };
  const description = 'Messages are invalid {{ $value | printf "%.1f" }} times as often as the slo allows.';
  return { threshold: "slo", about: CONTRACT, condition, description };
}

// Of a 30-day budget, these spend 2% in an hour, 5% in six hours, and 10% in one or three days.
export const BUDGET_ALERTS: readonly Alert[] = [
  {
    name: "WeirBudgetBurningFast",
    ...burning(
      { factor: 14.4, long: HOUR, short: 5 * MINUTE },
      { factor: 6, long: 6 * HOUR, short: 30 * MINUTE },
    ),
    pending: 2 * MINUTE,
    summary: "{{ $labels.contract }} on route {{ $labels.route }} will spend its error budget within days",
  },
  {
    name: "WeirBudgetBurningSlowly",
    ...burning(
      { factor: 3, long: 24 * HOUR, short: 2 * HOUR },
      { factor: 1, long: 72 * HOUR, short: 6 * HOUR },
    ),
    pending: HOUR,
    canWait: true,
    summary: "{{ $labels.contract }} on route {{ $labels.route }} will miss its slo at this rate",
  },
];
