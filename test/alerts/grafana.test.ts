import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import { hasLocalDocker } from "../services/docker.js";
import { eventually, ROOT } from "../weir.js";
import { DASHBOARD } from "./dashboard-queries.js";

const NAME = "Grafana loads the data source, the dashboard and the alert";

// Unlike other services, Docker is optional in CI too.
const hasDocker = await hasLocalDocker();
if (!hasDocker) process.stderr.write(`SKIPPED "${NAME}": no Docker engine runs here\n`);

const yaml = (path) => parse(readFileSync(join(ROOT, path), "utf8"), { merge: true });

test.skipIf(!hasDocker)(NAME, { timeout: 600_000 }, async () => {
  const { Wait } = await import("testcontainers");
  const { LoopbackContainer } = await import("../services/loopback-container.js");
  const { image, environment } = yaml("docker-compose.yml").services.grafana;
  const grafana = await new LoopbackContainer(image)
    .withEnvironment({
      ...environment,
      GF_AUTH_ANONYMOUS_ORG_ROLE: "Admin",
      // No Prometheus runs beside it, and it must not look for one.
      GF_UNIFIED_ALERTING_EXECUTE_ALERTS: "false",
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false",
      GF_ANALYTICS_CHECK_FOR_PLUGIN_UPDATES: "false",
      GF_PLUGINS_PUBLIC_KEY_RETRIEVAL_DISABLED: "true",
    })
    .withCopyDirectoriesToContainer([
      { source: join(ROOT, "compose/grafana"), target: "/etc/grafana/provisioning" },
    ])
    .withCopyFilesToContainer([
      {
        source: join(ROOT, "helm/weir/files/dashboard.json"),
        target: "/var/lib/grafana/dashboards/weir.json",
      },
    ])
    .withExposedPorts(3000)
    .withWaitStrategy(Wait.forHttp("/api/health", 3000))
    .withStartupTimeout(180_000)
    .start();
  onTestFinished(() => grafana.stop());
  const get = async (path) =>
    (await fetch(`http://127.0.0.1:${grafana.getMappedPort(3000)}/api/${path}`)).json();

  const titles = ({ panels }) => panels.map(({ title }) => title);
  const [{ uid, title, condition, data }] = yaml("compose/grafana/alerting/weir.yaml").groups[0].rules;
  await eventually(async () => {
    expect(await get("datasources/uid/prometheus")).toMatchObject({ url: "http://prometheus:9090" });
    expect(titles((await get(`dashboards/uid/${DASHBOARD.uid}`)).dashboard)).toEqual(titles(DASHBOARD));
    expect(await get("v1/provisioning/alert-rules")).toMatchObject([
      { uid, title, condition, provenance: "file", data: [{ model: { expr: data[0].model.expr } }, {}] },
    ]);
  });
});
