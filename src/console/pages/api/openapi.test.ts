import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { curlCommand, sampleOf } from "./openapi.js";

test("a shell hands the command's address and body to curl as they were typed", () => {
  const [url, body] = ["http://localhost/a?b=1&c='", `@{"a":"it's $(echo no) \`echo no\`"}\n`];
  const script = `curl() { printf '%s\\0' "$@"; }; ${curlCommand("PUT", url, body, true)}`;
  const words = execFileSync("/bin/sh", ["-c", script], { encoding: "utf8", env: { WEIR_API_TOKEN: "t" } });
  expect(words.split("\0").slice(0, -1)).toEqual([
    ...["-X", "PUT", url, "-H", "Authorization: Bearer t"],
    ...["-H", "Content-Type: application/json", "--data-raw", body],
  ]);
});

test("a sample has only what is required, and starts as a dry run", () => {
  const properties = {
    dryRun: { type: "boolean" },
    to: { $ref: "#/components/schemas/To" },
    ids: { type: "array" },
  };
  const document = { components: { schemas: { To: { anyOf: [{ enum: ["a", "b"] }, { type: "null" }] } } } };
  expect(sampleOf({ type: "object", required: ["dryRun", "to"], properties }, document)).toEqual({
    dryRun: true,
    to: "a",
  });
});
