import { expect, test } from "vitest";
import { contractName } from "../../src/cli/infer/run.js";

test.each([
  ["//ann:s3cret@crm.test/v2/users.json?token=s3cret", "users"],
  ["//crm.test/users/", "users"],
  ["//crm.test?token=s3cret", "messages"],
])("a draft from https:%s is named %s, and after no credential", (target, name) => {
  expect(contractName(undefined, { scheme: "https", target })).toBe(name);
});
