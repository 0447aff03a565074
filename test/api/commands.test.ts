import { describe, expect, test } from "vitest";
import { CONTRACTS, eventually, folderWith, runWeir, spawnWeir, startWeir } from "../weir.js";
import { clientOf, fileRoute } from "./client.js";

const TOKEN = "0123456789abcdef";
const REPORT_MODULES = `process.on("SIGUSR2", () =>
  console.log(Object.keys(require.cache).some((path) => path.includes("fastify")) ? "loaded" : "not loaded"));`;

test("weir route signs in to a sidecar, which loads fastify only for the rest of the API", async () => {
  const cwd = folderWith({
    "weir.yaml": { contracts: CONTRACTS, routes: [fileRoute("orders", "orders@^1")] },
    "orders.in": "",
    "report.cjs": REPORT_MODULES,
    token: Buffer.from(`\uFEFF${TOKEN}\r\n`, "utf16le"),
  });
  const weir = await startWeir([], {
    cwd,
    env: { WEIR_API_TOKEN: TOKEN, NODE_OPTIONS: "--require ./report.cjs" },
  });
  const route = (...args) => runWeir(["route", "pause", "orders", "--port", weir.port, ...args], { cwd });
  await weir.metrics();
  expect(await route()).toMatchObject({
    status: 2,
    stderr: `the Weir on 127.0.0.1:${weir.port} needs a token. Set WEIR_API_TOKEN, or give --token-file.\n`,
  });
  expect((await route("--token-file", "token")).stdout).toBe("orders  paused  enforce  no messages yet\n");
  const api = clientOf(() => weir.url, TOKEN);
  expect((await api.get("/routes")).body.routes).toMatchObject([{ state: "paused" }]);
  weir.child.kill("SIGUSR2");
  await eventually(() => expect(weir.stdout).toBe("not loaded\n"));

  expect((await api.get("/audit")).body.items).toMatchObject([{ actor: "admin", action: "paused" }]);
  weir.child.kill("SIGUSR2");
  await eventually(() => expect(weir.stdout).toBe("not loaded\nloaded\n"));
  expect(weir.logs()).toContainEqual(
    expect.objectContaining({ msg: "audit", actor: "admin", action: "paused" }),
  );
  expect(weir.stderr).not.toContain(TOKEN);
});

describe("weir demo", () => {
  test("prints the console's address, and the fix that it suggests mends its drift", async () => {
    const demo = spawnWeir(["demo", "--phase-seconds", "1"], { env: { TMPDIR: folderWith().path } });
    const url = await eventually(() => /Console {2}(\S+)\/\n/.exec(demo.stdout)[1]);
    const api = clientOf(() => url);
    const letters = "/routes/orders/dead-letters";
    const { id: cause } = await eventually(async () => ({
      id: (await api.get(`${letters}/summary`)).body.causes.find(
        ({ path, code }) => path === "amount" && code === "type",
      ).id,
    }));
    const [, coercion, version] = /"(coercion: \w+)", and publish that as version (\S+)\. /.exec(demo.stdout);
    const { source } = (await api.get("/contracts/orders/versions/1.2.0")).body;
    const fixed = source.replace("1.2.0", version).replace("amount: { type: number", `$&, ${coercion}`);
    expect((await api.post("/contracts", { source: fixed })).body.outcome).toBe("published");
    await eventually(async () =>
      expect((await api.get("/routes/orders")).body.contracts[0].version).toBe(version),
    );

    const { selected, passed } = (await api.post(`${letters}/replay`, { dryRun: false, cause })).body;
    expect([passed > 0, passed]).toEqual([true, selected]);

    const { bindings } = (await api.get("/semantic/concepts/commerce.order_total")).body;
    expect(bindings[0]).toMatchObject({ contract: "orders", version, field: "amount" });
    await eventually(async () =>
      expect((await api.get("/runs?status=succeeded")).body.items).toHaveLength(2),
    );
    expect(await demo.stop("SIGINT")).toMatchObject({ status: 0, stderr: "" });
  });
});
