import { createRequire } from "node:module";
import { expect, test } from "vitest";
import { defineContract, diffContracts } from "../../src/index.js";

const GITHUB = createRequire(import.meta.url)("@octokit/webhooks-schemas");
const URI = "https://example.com/webhooks.json";

function issuesEvent(edit = () => {}) {
  const document = structuredClone(GITHUB);
  edit(document.definitions);
  return defineContract(
    { name: "issues", schema: { $ref: `${URI}#/definitions/issues_event` } },
    { schemas: { [URI]: document } },
  );
}

test("GitHub's issue events: a proof through a shared definition, and a witness in one branch", () => {
  const older = issuesEvent();
  const wider = diffContracts(
    older,
    issuesEvent(({ user }) => user.properties.type.enum.push("Robot")),
    { exact: true },
  );
  expect(wider.compatible).toBe(true);
  expect(wider.changes).toContainEqual({
    path: "issue.user.type",
    message: 'now allows "Robot"',
    breaking: false,
  });

  const narrower = issuesEvent((definitions) => definitions.issues$opened.required.push("installation"));
  const { changes } = diffContracts(older, narrower);
  expect(changes).toMatchObject([{ path: "installation", breaking: true, witness: { action: "opened" } }]);
  expect([older, narrower].map(({ check }) => check(changes[0].witness).valid)).toEqual([true, false]);
});

test("an edit that the search did not reach is not called compatible", () => {
  const fields = (type) => Object.fromEntries(Array.from({ length: 110 }, (_, index) => [`f${index}`, type]));
  const { changes } = diffContracts(
    ...["number", "integer"].map((type) => defineContract({ name: "wide", fields: fields(`${type}?`) })),
  );
  expect(changes.map(({ breaking }) => breaking)).toEqual(Array(110).fill(true));
  expect(changes.at(-1).message).toContain("may break: the search ended at its limit");
});
