import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, it, onTestFinished } from "vitest";

function run(folder) {
  const script = fileURLToPath(new URL("run.js", import.meta.url));
  return spawnSync(process.execPath, [script], {
    env: { ...process.env, WEIR_CONFORMANCE_DIR: folder },
    encoding: "utf8",
  });
}

const ODCS = {
  "odcs-json-schema-v3.1.0.json": { required: ["apiVersion"] },
  "a.odcs.yaml": { apiVersion: "v3.1.0", kind: "DataContract", name: "a" },
};

/** A suite of one test to a file, each saying whether "x" is an email address. */
function suiteOf(verdicts, odcs = {}) {
  const folder = mkdtempSync(join(tmpdir(), "weir-conformance-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [part, valid] of Object.entries(verdicts)) {
    const file = join(folder, "json-schema/tests", part, "email.json");
    mkdirSync(dirname(file), { recursive: true });
    const tests = [{ description: "x", data: "x", valid }];
    writeFileSync(file, JSON.stringify([{ description: "email", schema: { format: "email" }, tests }]));
  }
  mkdirSync(join(folder, "odcs"));
  for (const [name, content] of Object.entries({ ...ODCS, ...odcs })) {
    writeFileSync(join(folder, "odcs", name), JSON.stringify(content));
  }
  return folder;
}

const RIGHT = { draft4: true, draft7: true, "draft2020-12": true, "draft2020-12/optional/format": false };

it("says how to get the suite", () => {
  expect(run("")).toMatchObject({ status: 2, stderr: expect.stringContaining("git clone") });
});

it("passes when every test does", () => {
  expect(run(suiteOf(RIGHT))).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/draft7 +required +1 of 1.*odcs +contracts load +1 of 1/s),
  });
});

it.each([
  ["a required test fails", { ...RIGHT, draft7: false }, "FAILED draft7/email.json > email > x"],
  ["formats fail", { ...RIGHT, "draft2020-12/optional/format": true }, "less than 97%"],
  ["a draft is absent", { draft4: true }, "no tests for draft7"],
])("fails when %s", (_, verdicts, text) => {
  expect(run(suiteOf(verdicts))).toMatchObject({ status: 1, stderr: expect.stringContaining(text) });
});

it("fails when an ODCS contract does not load, or an export is not valid", () => {
  const { status, stderr } = run(
    suiteOf(RIGHT, {
      "odcs-json-schema-v3.1.0.json": { required: ["tenant"] },
      "b.odcs.yaml": { apiVersion: "v2.2.0", kind: "DataContract" },
    }),
  );
  expect(status).toBe(1);
  expect(stderr).toMatch(/FAILED b\.odcs\.yaml: .*apiVersion must be/s);
  expect(stderr).toContain("FAILED a.odcs.yaml#a: data must have required property 'tenant'");
});
