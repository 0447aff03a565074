import { expect, onTestFinished, test } from "vitest";
import { hasLocalDocker } from "../services/docker.js";
import { uniqueName } from "../services/shared-kafka.js";
import { eventually, ROOT, sumOf } from "../weir.js";
import { output } from "./output.js";

// Unlike other services, Docker is optional in CI too.
const hasDocker = await hasLocalDocker();

function dockerTest(name, body) {
  if (!hasDocker) process.stderr.write(`SKIPPED "${name}": no Docker engine runs here\n`);
  test.skipIf(!hasDocker)(name, { timeout: 1_200_000 }, body);
}

/** A project of its own, which leaves a running playground's ports and data alone. */
function composeProject() {
  const files = ["--file", "docker-compose.yml", "--file", "test/deploy/any-ports.yml"];
  const start = ["compose", "--project-name", uniqueName("weir-test"), ...files];
  const compose = (...args) => output("docker", [...start, ...args], { cwd: ROOT });
  onTestFinished(() => compose("down", "--volumes", "--rmi", "local"), 300_000);
  const get = async (service, port, path) =>
    fetch(`http://${(await compose("port", service, port)).trim()}${path}`);
  return { compose, get };
}

dockerTest("docker compose up builds the image, and orders reach Prometheus and Grafana", async () => {
  const { compose, get } = composeProject();
  await compose("up", "--build", "--detach");
  await eventually(async () => {
    const metrics = await (await get("weir", "9464", "/metrics")).text();
    for (const route of ["orders", "orders-queue"]) {
      expect(sumOf(metrics, "weir_dead_letters_total", { route })).toBeGreaterThan(0);
    }
    const { data } = await (
      await get("prometheus", "9090", "/api/v1/query?query=weir_messages_total")
    ).json();
    expect(data.result).not.toEqual([]);
    expect(await (await get("grafana", "3000", "/api/search?type=dash-db")).json()).toHaveLength(1);
    expect(await (await get("schema-registry", "8081", "/subjects")).json()).toEqual([]);
  }, 300_000);

  expect(await compose("exec", "-T", "weir", "id", "-u")).toBe("1000\n");
  await compose("stop", "weir");
  expect(await compose("ps", "--all", "--format", "{{.ExitCode}}", "weir")).toBe("0\n");
});
