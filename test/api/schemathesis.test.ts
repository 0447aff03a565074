// For a longer run: WEIR_TEST_EXAMPLES=100 npx vitest run test/api/schemathesis.test.ts

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { describeService } from "../services/describe-service.js";
import { pythonMissing, runPython } from "../services/registry/python.js";
import { CONTRACTS, eventually, folderWith, startWeir } from "../weir.js";
import { clientOf, fileRoute } from "./client.js";

const REQUIREMENTS = fileURLToPath(new URL("requirements.txt", import.meta.url));
const SCRIPT = fileURLToPath(new URL("fuzz.py", import.meta.url));
const TOKEN = "0123456789abcdef";
const DRAIN = "/api/v1/routes/drain";
const LONG = process.env.WEIR_TEST_EXAMPLES;
const CHECKS = [
  "not_a_server_error",
  "status_code_conformance",
  "content_type_conformance",
  "response_headers_conformance",
  "response_schema_conformance",
];

describeService(await pythonMissing())("schemathesis", () => {
  test("finds no server error, and no answer outside the OpenAPI document", {
    timeout: 1_800_000,
  }, async () => {
    const cwd = folderWith({
      "orders.in": '{"amount":"1"}\nnot JSON\n',
      "weir.yaml": {
        contracts: CONTRACTS,
        store: { address: "memory:", save_interval: "100ms", policy: { own_approval: true } },
        http: { api: { requests_per_minute: 1_000_000 } },
        routes: [fileRoute("orders", "orders@^1")],
        pipelines: [
          {
            name: "copy",
            contract: "orders@^1",
            from: "file:orders.in",
            to: "file:copy.out",
            dlq: "file:copy.dlq",
          },
        ],
      },
    });
    const weir = await startWeir([], { cwd, env: { WEIR_API_TOKEN: TOKEN } });
    const api = clientOf(() => weir.url, TOKEN);
    await api.post("/contracts", { source: "name: taps\nversion: 1.0.0\nfields: { id: integer }" });
    for (const scheme of ["one", "two", "three", "shop"]) {
      const changes = [
        { action: "add_scheme", scheme },
        { action: "add_concept", concept: `${scheme}.id` },
      ];
      await api.post("/semantic/proposals", { reason: "A test.", changes });
    }
    await api.post("/semantic/proposals/4/approve");
    await api.post("/pipelines/copy/runs", {});
    const firstId = (path) => eventually(async () => (await api.get(path)).body.items[0].id);
    const real = (path, parameters) =>
      `[[operations]]\ninclude-path-regex = "${path}"\nparameters = { ${parameters} }\n`;
    // Made-up names find nothing, so these lead it to answers that have something in them.
    cwd.write(
      "schemathesis.toml",
      [
        real("/routes/.*/.id", `route = "orders", id = "${await firstId("/routes/orders/dead-letters")}"`),
        real(
          "/pipelines/.*/.id",
          `pipeline = "copy", id = "${await firstId("/pipelines/copy/dead-letters")}"`,
        ),
        real("/violations/", `id = "${await firstId("/violations")}"`),
        real("/routes/.route./(history|resume|skip|dead-letters(/summary|/replay)?)$", 'route = "orders"'),
        real("/versions", 'name = "taps", version = "1.0.0"'),
        real("/reports", 'contract = "orders"'),
        ...["/approve", "/reject", "/withdraw"].map((path, index) => real(path, `number = "${index + 1}"`)),
        real("/semantic/schemes/", 'scheme = "shop"'),
        real("/semantic/concepts/", 'concept = "shop.id"'),
        real("/pipelines/.pipeline.(/runs|/dead-letters(/summary)?)?$", 'pipeline = "copy"'),
        real("/runs/.id", `id = "${await firstId("/runs")}"`),
      ].join(""),
    );

    const effort = LONG
      ? ["--max-examples", LONG, "--phases", "examples,coverage,fuzzing"]
      : ["--max-examples", "4", "--phases", "examples,fuzzing", "--seed", "1"];
    const args = [
      ...["run", `${weir.url}/api/v1/openapi.json`, ...effort],
      ...["--header", `Authorization: Bearer ${TOKEN}`, "--checks", CHECKS.join(), "--no-color"],
      ...["--suppress-health-check", "all", "--generation-database", "none", "--request-timeout", "60"],
    ];
    const fuzz = (...only) => runPython(SCRIPT, { cwd: cwd.path, args: [...args, ...only] }, REQUIREMENTS);
    // A drained process starts no more runs, so that request comes last.
    const { status, output } = await fuzz("--exclude-path", DRAIN);
    const last = await fuzz("--include-path", DRAIN);
    if (LONG) process.stdout.write(output);
    const operations = Object.entries((await api.get("/openapi.json")).body.paths).flatMap(
      ([path, methods]) =>
        Object.entries(methods).map(([method, { requestBody }]) => ({
          label: `${method.toUpperCase()} ${path}`,
          requestBody,
        })),
    );
    expect(status, output).toBe(0);
    expect(output).toContain(`Tested: ${operations.length - 1}\n`);
    expect([last.status, last.output]).toEqual([0, expect.stringContaining("Tested: 1\n")]);
    const accepted = readFileSync(join(cwd.path, "accepted.txt"), "utf8").split("\n");
    const alwaysRefused = operations.filter(
      ({ label, requestBody }) => requestBody && !accepted.includes(label),
    );
    expect(alwaysRefused.map(({ label }) => label)).toEqual([]);
    expect(weir.stderr).not.toMatch(new RegExp(`this is a bug|${TOKEN}`));
  });
});
