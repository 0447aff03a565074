// A slow machine cannot run every test in CI's time. The costly files come last, and there give way to a deadline.
// Those that carry messages, as of the transports, routes, pipelines and repair, mostly stay off the list.

const taking = (seconds, ...prefixes) => prefixes.map((prefix) => ({ prefix: `test/${prefix}`, seconds }));

/** In the order in which they run, with the seconds that one needs on a slow machine once no others start. */
const COSTLY = [
  ...taking(
    120,
    "cli/",
    "api/",
    "store/",
    "quality/",
    "semantic/",
    "infer/",
    "diff/",
    "alerts/",
    "registry/",
  ),
  ...taking(170, "console/", "store/databases", "registry/kafka", "kafka/three-brokers"),
  ...taking(90, "enforcer/ajv", "enforcer/webhooks", "diff/generated", "quality/metrics", "alerts/live"),
  ...taking(70, "docs/"),
  ...taking(90, "export/"),
  ...taking(170, "kafka/secure", "transport/rabbitmq-own-broker", "api/schemathesis"),
  ...taking(400, "end-to-end/install", "deploy/image"),
  ...taking(90, "deploy/", "services/secure", "services/three", "bench/heat", "conformance/run"),
];

/** Of a path from the project's root. Unit tests come first, then all that are not listed. The longest prefix counts. */
export function turnOf(file) {
  if (file.startsWith("src/")) return -2;
  const matches = COSTLY.filter(({ prefix }) => file.startsWith(prefix));
  return COSTLY.indexOf(matches.sort((a, b) => b.prefix.length - a.prefix.length)[0]);
}

/** Both times are in seconds since 1970. Without a deadline, nothing is. */
export function isTooLateFor(file, now, deadline) {
  const costly = COSTLY[turnOf(file)];
  return costly !== undefined && Boolean(deadline) && now + costly.seconds > Number(deadline);
}
