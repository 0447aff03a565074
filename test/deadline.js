// A slow machine cannot run every test in CI's time. The costly files come last, and there give way to a deadline.

/** What a file needs on a slow machine, once no others start beside it. */
const USUAL_SECONDS = 170;
const INSTALL_SECONDS = 400;

const taking = (seconds, ...prefixes) => prefixes.map((prefix) => ({ prefix: `test/${prefix}`, seconds }));

/** In the order in which they run. */
const COSTLY = [
  ...taking(
    USUAL_SECONDS,
    "console/",
    "store/databases",
    "registry/kafka",
    "enforcer/ajv",
    "enforcer/webhooks",
  ),
  ...taking(USUAL_SECONDS, "docs/", "kafka/three-brokers", "kafka/secure", "transport/rabbitmq-own-broker"),
  ...taking(USUAL_SECONDS, "diff/generated", "quality/metrics", "alerts/", "export/", "api/schemathesis"),
  ...taking(INSTALL_SECONDS, "end-to-end/install", "deploy/image"),
  ...taking(USUAL_SECONDS, "deploy/", "services/secure", "services/three", "bench/heat", "conformance/run"),
];

/** Of a path from the project's root. Unit tests come first, then all that are not costly. */
export const turnOf = (file) =>
  file.startsWith("src/") ? -2 : COSTLY.findIndex(({ prefix }) => file.startsWith(prefix));

/** Both times are in seconds since 1970. Without a deadline, nothing is. */
export function isTooLateFor(file, now, deadline) {
  const costly = COSTLY[turnOf(file)];
  return costly !== undefined && Boolean(deadline) && now + costly.seconds > Number(deadline);
}
