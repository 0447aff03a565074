import type { Alert } from "../alert.js";
import { COUNTERS, type Counter } from "../counters.js";
import { CONTRACT, ROUTE } from "../labels.js";
import { aggregate, binary, call, chain, firstOf, on, series } from "../promql.js";
import { compare, enough, type Scope } from "../scope.js";
import { inState } from "./route.js";

const { messages, fields, rules, stale, latency, duplicates } = COUNTERS;

const SUBJECT = "{{ $labels.contract }} on route {{ $labels.route }}";
const PERCENT = "{{ $value | humanizePercentage }}";
// The window has smoothed the rate already. This only asks for a second look.
const PENDING = 30;

/** `min_*` thresholds are breached from below, `max_*` from above. */
type Bound = "min" | "max";

function breaching(scope: Scope, value: string, bound: Bound, threshold: string, counter: Counter): string {
  const limit = scope.threshold(threshold, bound, counter.by);
  // Without rounding, a share that equals its threshold lands on either side of it.
  return compare(call("round", value, "1e-12"), bound === "max" ? ">" : "<", limit, counter.by);
}

const shareOf = (scope: Scope, counter: Counter, part: string): string =>
  binary(scope.inWindow(counter, part), "/", binary(scope.inWindow(counter), ">", 0));

/** An alert on one part's share of a counter. `sample` is what must reach `min_messages`. */
function share(threshold: string, bound: Bound, counter: Counter, part: string, sample = counter) {
  const condition = (scope: Scope) =>
    binary(
      breaching(scope, shareOf(scope, counter, part), bound, threshold, counter),
      `and ${on(sample.by)}`,
      enough(scope, scope.inWindow(sample)),
    );
  return { threshold, about: CONTRACT, pending: PENDING, condition };
}

export const VIOLATION_RATE: Alert = {
  name: "WeirViolationRateHigh",
  ...share("max_violation_rate", "max", messages, "invalid"),
  summary: `Too large a share of ${SUBJECT} is invalid`,
  description: `${PERCENT} of messages are invalid, above max_violation_rate.`,
};

export const QUALITY_ALERTS: readonly Alert[] = [
  VIOLATION_RATE,
  {
    name: "WeirTooManyViolations",
    threshold: "max_violations",
    about: CONTRACT,
    pending: 0,
    summary: `Too many messages of ${SUBJECT} are invalid`,
    description: '{{ $value | printf "%.0f" }} invalid messages in the window, above max_violations.',
    condition(scope) {
      const limit = scope.threshold("max_violations", "max", CONTRACT);
      return compare(call("round", scope.inWindow(messages, "invalid")), ">", limit, CONTRACT);
    },
  },
  {
    name: "WeirScoreLow",
    threshold: "min_score",
    about: CONTRACT,
    pending: PENDING,
    summary: `The quality score of ${SUBJECT} is low`,
    description: 'The score is {{ $value | printf "%.1f" }}, below min_score.',
    condition(scope) {
      const accuracy = binary("1", "-", shareOf(scope, messages, "invalid"));
      const noFields = aggregate("group", CONTRACT, scope.inWindow(messages));
      const score = chain(
        "100",
        ["*", accuracy],
        ["*", firstOf(shareOf(scope, fields, "present"), noFields)],
      );
      const low = breaching(scope, score, "min", "min_score", messages);
      return binary(low, `and ${on(CONTRACT)}`, enough(scope, scope.inWindow(messages)));
    },
  },
  {
    name: "WeirCompletenessLow",
    ...share("min_completeness", "min", fields, "present", messages),
    summary: `Fields of ${SUBJECT} lack values`,
    description: `${PERCENT} of fields have a value, below min_completeness.`,
  },
  {
    name: "WeirRulePassRateLow",
    ...share("mostly", "min", rules, "passed"),
    summary: `Too many messages of ${SUBJECT} fail the rule {{ $labels.rule }}`,
    description: `${PERCENT} of messages pass, below the rule's mostly.`,
  },
  {
    name: "WeirFreshnessLow",
    ...share("freshness", "min", stale, "fresh"),
    summary: `Events of ${SUBJECT} are produced late`,
    description: `${PERCENT} of messages are fresh, below freshness.mostly.`,
  },
  {
    name: "WeirLatencyHigh",
    ...share("latency", "min", latency, "on_time"),
    summary: `${SUBJECT} misses its {{ $labels.rule }} latency target`,
    description: `${PERCENT} of messages are acknowledged within the target.`,
  },
  {
    name: "WeirDuplicateRateHigh",
    ...share("duplicates", "max", duplicates, "duplicate"),
    summary: `Messages of ${SUBJECT} repeat their keys`,
    description: `${PERCENT} of messages are duplicates, above duplicates.max_rate.`,
  },
  {
    name: "WeirContractSilent",
    threshold: "max_silence",
    about: CONTRACT,
    pending: PENDING,
    summary: `No messages of ${SUBJECT} arrive`,
    description: "The last message came {{ $value | humanizeDuration }} ago, longer than max_silence.",
    condition(scope) {
      const last = series("weir_last_message_timestamp_seconds", scope.matchers);
      // From the latest scrape and not from now, and counting a replica that has just gone.
      const silence = binary(
        aggregate("max", CONTRACT, call("timestamp", last)),
        "-",
        aggregate("max", CONTRACT, call("max_over_time", `${last}[1h]`)),
      );
      const long = compare(silence, ">", scope.threshold("max_silence", "max", CONTRACT), CONTRACT);
      // Then it is Weir that takes no messages, which has alerts of its own.
      return binary(long, `unless ${on(ROUTE)}`, inState("paused", "halted", "waiting"));
    },
  },
  {
    name: "WeirDeprecatedVersionInUse",
    about: CONTRACT,
    pending: 300,
    canWait: true,
    summary: `The deprecated version {{ $labels.version }} of ${SUBJECT} is still in use`,
    description: '{{ $value | printf "%.0f" }} messages in the last 15 minutes.',
    condition({ matchers }) {
      const version = [...CONTRACT, "version"];
      const count = call("increase", `${series("weir_messages_total", matchers)}[15m]`);
      const deprecated = series("weir_contract_info", { ...matchers, status: "deprecated" });
      return binary(binary(aggregate("sum", version, count), ">", 0), `and ${on(version)}`, deprecated);
    },
  },
];
