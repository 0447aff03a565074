import type { Meanings } from "../../enforcer/meaning.js";
import { jsonEqual } from "../../value/json-value.js";

/** One line for each concept that means something else to a schema than it did. */
export function conceptChanges(before: Meanings = {}, after: Meanings = {}): string[] {
  const [older, newer] = [before, after].map((meanings) => new Map(Object.entries(meanings)));
  const lines = Object.keys({ ...before, ...after }).flatMap((name) => {
    const [was, is] = [older?.get(name), newer?.get(name)];
    if (!was || !is || was.concept !== is.concept)
      return `${name}: was ${was?.concept ?? "no concept"}, and is now ${is?.concept ?? "no concept"}`;
    const sources = Object.keys({ ...was.constraints, ...is.constraints }).filter(
      (source) => !jsonEqual(was.constraints[source] ?? null, is.constraints[source] ?? null),
    );
    const parts = [
      ...sources.map((source) =>
        source === is.concept ? "its constraints" : `the constraints that it inherits from ${source}`,
      ),
      ...(was.pii === is.pii ? [] : ["its pii mark"]),
      ...(was.unit === is.unit ? [] : ["its unit"]),
    ];
    return parts.length > 0 ? `${is.concept}: ${parts.join(", ")} changed` : [];
  });
  return [...new Set(lines)];
}
