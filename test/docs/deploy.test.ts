import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import { clientOf } from "../api/client.js";
import { secret, startPod } from "../deploy/fake-kubelet.js";
import {
  CHART,
  describeHelm,
  helmEnvironment,
  IMAGE,
  objectsIn,
  ofKind,
  render,
  sidecarExample,
  VALUES,
} from "../deploy/helm.js";
import { output } from "../deploy/output.js";
import { codeBlocks } from "../markdown.js";
import { freePorts } from "../services/free-port.js";
import { startProxy } from "../services/proxy.js";
import { describeKafka, sharedKafka, uniqueName } from "../services/shared-kafka.js";
import { folderWith, ROOT, runWeir } from "../weir.js";

const PAGE = "docs/deploy.md";
const blocks = codeBlocks(PAGE);
const blockWith = (text) => blocks.find(({ info, code }) => info === text || code.includes(text)).code;

/** Runs a block's commands in a copy of the project, rendering what they would install. */
async function rendered(commands, files) {
  const { path } = folderWith(files);
  for (const name of ["helm", "contracts"]) cpSync(join(ROOT, name), join(path, name), { recursive: true });
  const script = commands.replace("upgrade --install", "template").replace(/^helm dependency .*/, "$& >&2");
  return objectsIn(await output("sh", ["-ec", script], { cwd: path, env: await helmEnvironment() }));
}

test("the table of values names each of the chart's, and no other", () => {
  const table = readFileSync(join(ROOT, PAGE), "utf8").split("### Values")[1].split("###")[0];
  const named = [...table.matchAll(/^\| (`[^|]*)/gm)].flatMap(([, cell]) => cell.match(/\w+/g));
  expect(named.sort()).toEqual(Object.keys(parse(readFileSync(join(CHART, "values.yaml"), "utf8"))).sort());
});

describeKafka("the generator's example", () => {
  test("sends orders", async () => {
    const command = blockWith("weir demo")
      .replace("127.0.0.1:9092", await sharedKafka())
      .replace("orders.raw", uniqueName("orders"));
    const { status, stderr } = await runWeir(command.trim().split(" ").slice(1));
    expect(stderr).toMatch(/sent [1-9]\d*, refused 0\n$/);
    expect(status).toBe(0);
  });
});

describeHelm("the Helm examples", () => {
  test("the first gives a pod that is ready while its broker is down", async () => {
    const [port, unused] = await freePorts(2);
    const down = await startProxy(unused);
    onTestFinished(down.stop);
    down.refuse();
    const values = `${blocks.find(({ info }) => info === "values.yaml").code}port: ${port}\n`;
    const objects = await rendered(blockWith("--set-file"), { "values.yaml": values });
    expect(parse(ofKind(objects, "ConfigMap").data["weir.yaml"]).namespace).toBe("checkout.shop");
    const secrets = [
      secret("kafka-address", { KAFKA_BROKERS: down.address }),
      secret("kafka-user", { password: "made-up" }),
    ];
    const pod = await startPod(objects, secrets);
    await pod.reaches("waiting", "orders");
    expect([await pod.probe("readinessProbe"), await pod.probe("livenessProbe")]).toEqual([200, 200]);
  });

  test("the sidecar's commands give a pod with both containers", async () => {
    const { spec } = ofKind(await rendered(blockWith("helm dependency")), "Deployment").spec.template;
    expect([...spec.initContainers, ...spec.containers].map(({ name }) => name)).toEqual([
      "weir",
      "application",
    ]);
  });

  test("the four templates give what the example chart has", async () => {
    const chart = await sidecarExample();
    const folder = folderWith({ "pod.yaml": `apiVersion: v1\nkind: Pod\n${blockWith("weir.podLabels")}` });
    cpSync(folder.path, join(chart, "templates"), { recursive: true });
    const objects = await render({ weir: { image: IMAGE } }, { chart });
    const { metadata, spec } = ofKind(objects, "Pod");
    expect(spec.initContainers).toMatchObject([{ name: "weir", restartPolicy: "Always" }]);
    expect(ofKind(objects, "Deployment").spec.template).toMatchObject({ metadata, spec });
  });

  test("the token values give a pod whose named token may only read", async () => {
    const values = parse(blockWith("tokens.yaml"));
    const route = {
      name: "pings",
      contract: "pings",
      from: "listen:/pings",
      to: "file:valid",
      dlq: "file:dlq",
    };
    const contracts = { pings: "name: pings\nfields: { id: integer }" };
    const objects = await render({
      image: IMAGE,
      ...values,
      contracts,
      config: { ...values.config, routes: [route] },
      port: (await freePorts(1))[0],
    });
    const held = { token: "admin-0123456789", support: "support-0123456789\n" };
    const pod = await startPod(objects, [secret("kafka-user", {}), secret("weir-api", held)]);
    const { body } = await clientOf(() => pod.url, held.support.trim()).get("/me");
    expect(body).toMatchObject({ name: "support", role: "read" });
  });

  test("the scaling values give a ScaledObject", async () => {
    const objects = await render({ ...VALUES, ...parse(blockWith("scaling.yaml")) });
    expect(ofKind(objects, "ScaledObject").spec).toMatchObject({ minReplicaCount: 2, maxReplicaCount: 6 });
  });
});
