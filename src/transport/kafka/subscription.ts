const TOPIC = /^(?!\.\.?$)[\w.-]{1,249}$/;
const TOPIC_RULE = "a topic's name has 1 to 249 letters, digits, dots, dashes and underscores";

/** The topics that an address reads: `a`, `a,b` or `/PATTERN/`. */
export type Subscription = { readonly topics: readonly string[] } | { readonly pattern: RegExp };

export function badTopic(name: string): string | undefined {
  if (name.startsWith("//")) return "this takes a topic; the brokers go in kafka.brokers";
  return TOPIC.test(name) ? undefined : TOPIC_RULE;
}

/** A string says what is wrong. */
export function parseSubscription(target: string): Subscription | string {
  const source = /^\/([^/].*)\/$/s.exec(target)?.[1];
  if (source === undefined) {
    const topics = [...new Set(target.split(",").map((name) => name.trim()))];
    return topics.map(badTopic).find(Boolean) ?? { topics };
  }
  try {
    // The source is tried alone first, so that `a)|(b` cannot slip out of the anchors.
    return { pattern: new RegExp(`^(?:${new RegExp(source).source})$`) };
  } catch {
    return "the pattern between the slashes is not a regular expression";
  }
}

export function includesTopic(subscription: Subscription, topic: string): boolean {
  return "topics" in subscription ? subscription.topics.includes(topic) : subscription.pattern.test(topic);
}
