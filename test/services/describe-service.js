import { describe, test } from "vitest";

/** A `describe` for tests that need a service. If `missing` gives a reason, they skip loudly, or fail in CI. */
export function describeService(missing) {
  if (missing === undefined) return describe;
  return (name, body) => {
    if (process.env.CI) {
      test(name, () => {
        throw new Error(missing);
      });
    } else {
      process.stderr.write(`SKIPPED "${name}": ${missing}\n`);
      describe.skip(name, body);
    }
  };
}
