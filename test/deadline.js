// A slow machine cannot run every test in CI's time. The costly files come last, and there give way to a deadline.

const taking = (seconds, ...prefixes) => prefixes.map((prefix) => ({ prefix: `test/${prefix}`, seconds }));

/** In the order in which they run, with the seconds that one needs on a slow machine once no others start. */
const COSTLY = [
  ...taking(170, "console/", "store/databases", "registry/kafka", "kafka/three-brokers"),
  ...taking(90, "enforcer/ajv", "enforcer/webhooks", "diff/generated", "quality/metrics", "alerts/live"),
  ...taking(70, "docs/"),
  ...taking(90, "export/"),
  ...taking(170, "kafka/secure", "transport/rabbitmq-own-broker", "api/schemathesis"),
  ...taking(400, "end-to-end/install", "deploy/image"),
  ...taking(90, "deploy/", "services/secure", "services/three", "bench/heat", "conformance/run"),
];

/** Of a path from the project's root. Unit tests come first, then all that are not costly. */
export const turnOf = (file) =>
  file.startsWith("src/") ? -2 : COSTLY.findIndex(({ prefix }) => file.startsWith(prefix));

/** Both times are in seconds since 1970. Without a deadline, nothing is. */
export function isTooLateFor(file, now, deadline) {
  const costly = COSTLY[turnOf(file)];
  return costly !== undefined && Boolean(deadline) && now + costly.seconds > Number(deadline);
}
