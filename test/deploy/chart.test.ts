import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { ROOT } from "../weir.js";
import {
  CHART,
  describeHelm,
  EVERY_OPTION,
  helm,
  IMAGE,
  ofKind,
  ROUTE,
  render,
  sidecarExample,
  VALUES,
} from "./helm.js";

const chartFile = (name) => readFileSync(join(CHART, name), "utf8");
const configOf = (objects) => parse(ofKind(objects, "ConfigMap").data["weir.yaml"]);
const podOf = (objects) => ofKind(objects, "Deployment").spec.template;

test("the chart runs this release of Weir", () => {
  const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  expect(parse(chartFile("Chart.yaml")).appVersion).toBe(version);
});

describeHelm("the chart", () => {
  test.each([
    ["its defaults", {}],
    ["the least values", VALUES],
    ["every option", EVERY_OPTION],
  ])("passes helm lint with %s", async (_, values) => {
    expect(await helm(["lint", "--strict", CHART], { values })).toContain("0 chart(s) failed");
  });

  test("the sidecar example passes helm lint", async () => {
    const values = { weir: { image: IMAGE } };
    expect(await helm(["lint", "--strict", await sidecarExample()], { values })).toContain(
      "0 chart(s) failed",
    );
  });

  test.each([
    ["no image", { image: {} }, "image.repository is missing: build Weir's Dockerfile"],
    ["no routes", { config: {} }, "config.routes is missing"],
    ["an empty list of routes", { config: { routes: [] } }, "config.routes is missing"],
    [
      "a route without a name",
      { config: { routes: [{ contract: "a", from: "b" }] } },
      "missing property 'name'",
    ],
    ["no contracts", { contracts: {} }, "there are no contracts"],
    ["a misspelt value", { replicaCount: 3 }, "'replicaCount' not allowed"],
    ["a contract as a mapping", { contracts: { orders: { name: "orders" } } }, "/contracts/orders"],
    ["a contract in a folder", { contracts: { "orders/1.yaml": "a" } }, "orders/1.yaml"],
    [
      "a contract named as the configuration",
      { contracts: { weir: "a" } },
      "the file weir.yaml, and that name is taken",
    ],
    [
      "a contract that Weir would pass over",
      { contracts: { package: "a" } },
      "package.yaml, and that name is taken",
    ],
    ["two contracts of one name", { contracts: { a: "a", "a.yaml": "b" } }, "a.yaml, and that name is taken"],
    ["a tag that YAML read as a number", { image: { ...IMAGE, tag: 1.1 } }, "/image/tag"],
    [
      "scaling without metrics",
      { autoscaling: EVERY_OPTION.autoscaling },
      "autoscaling needs podMonitor.enabled",
    ],
    [
      "scaling without Prometheus",
      { autoscaling: { enabled: true, query: "up" } },
      "prometheusUrl is missing",
    ],
    ["scaling to zero", { autoscaling: { minReplicas: 0 } }, "/autoscaling/minReplicas"],
    ["crossed bounds", { autoscaling: { enabled: true, minReplicas: 7 } }, "minReplicas is above"],
  ])("refuses %s", async (_, values, complaint) => {
    await expect(render({ ...VALUES, ...values })).rejects.toThrow(complaint);
  });

  test("refuses to be a sidecar and a Deployment at once", async () => {
    const values = { weir: { image: IMAGE, sidecar: false } };
    await expect(render(values, { chart: await sidecarExample() })).rejects.toThrow("set sidecar: true");
  });

  test("as a sidecar, makes only its ConfigMap", async () => {
    const objects = await render({ weir: { image: IMAGE } }, { chart: await sidecarExample() });
    expect(objects.map(({ kind, metadata }) => `${kind} ${metadata.name}`)).toEqual([
      "ConfigMap shop-weir",
      "Deployment shop",
    ]);
  });

  test("takes Weir's namespace from the release, unless the configuration has one", async () => {
    expect(configOf(await render(VALUES, { release: "eu", namespace: "billing" })).namespace).toBe(
      "billing.eu",
    );
    const config = { ...VALUES.config, namespace: "kept" };
    expect(configOf(await render({ ...VALUES, config })).namespace).toBe("kept");
  });

  test("passes the configuration and the contracts through as they are", async () => {
    const route = { ...ROUTE, name: "on", default_version: "1.0", paused: false };
    const config = { ...VALUES.config, limits: { max_bytes: 10_485_760 }, routes: [route] };
    const contracts = {
      "a-1.0.0": "  indented: {{ .Release.Name }}\n---\nmaximum: 9007199254740993 # é\r\n",
      "b.json": '{"no":"line break"}',
      z: "last: true\n\n",
    };
    const objects = await render({ ...VALUES, config, contracts });
    const { "weir.yaml": text, ...files } = ofKind(objects, "ConfigMap").data;
    expect(text).toContain("max_bytes: 10485760\n");
    expect(configOf(objects)).toEqual({ ...config, contracts: ".", namespace: "checkout.shop" });
    expect(files).toEqual({
      "a-1.0.0.yaml": contracts["a-1.0.0"],
      "b.json": contracts["b.json"],
      "z.yaml": contracts.z,
    });
  });

  test("keeps the objects of long release names apart, and within 63 characters", async () => {
    const namesFor = async (release) =>
      (await render(EVERY_OPTION, { release })).map(({ metadata }) => metadata.name);
    const [first, second] = await Promise.all(["a", "b"].map((end) => namesFor(end.padStart(53, "x"))));
    expect(first.filter((name) => second.includes(name))).toEqual([EVERY_OPTION.serviceAccount.name]);
    expect(Math.max(...first.map(({ length }) => length))).toBe(63);
  });

  test("names the image by tag or by digest", async () => {
    const imageFor = async (more) =>
      podOf(await render({ ...VALUES, image: { ...IMAGE, ...more } })).spec.containers[0].image;
    const digest = `sha256:${"0".repeat(64)}`;
    expect(await imageFor({ tag: "7" })).toBe("registry.example.com/weir:7");
    expect(await imageFor({ tag: "7", digest })).toBe(`registry.example.com/weir@${digest}`);
  });

  test("every selector finds the pod, and every port name its port", async () => {
    const objects = await render({ ...EVERY_OPTION, port: 9000 });
    const { metadata, spec } = podOf(objects);
    const selectors = objects.flatMap(
      (object) => object.spec?.selector?.matchLabels ?? object.spec?.selector ?? [],
    );
    expect(selectors).toEqual(Array(4).fill({ "weir-instance": metadata.labels["weir-instance"] }));
    expect(spec.containers[0].ports).toEqual([{ name: "weir", containerPort: 9000 }]);
    expect(spec.containers[0].env).toContainEqual({ name: "WEIR_HOST", value: "0.0.0.0" });
    expect(ofKind(objects, "Service").spec.ports).toEqual([{ name: "http", port: 9000, targetPort: "weir" }]);
    expect(ofKind(objects, "PodMonitor").spec.podMetricsEndpoints[0].port).toBe("weir");
    expect(ofKind(objects, "ServiceAccount").metadata.annotations).toEqual({ "example.com/role": "orders" });
  });

  test("ships the alert rules and the dashboard unchanged", async () => {
    const objects = await render(EVERY_OPTION);
    expect(ofKind(objects, "PrometheusRule")).toMatchObject({
      metadata: { labels: { release: "monitoring" } },
    });
    expect(ofKind(objects, "PrometheusRule").spec).toEqual(parse(chartFile("files/alert-rules.yaml")));
    const { metadata, data } = ofKind(objects, "ConfigMap", "shop-weir-dashboard");
    expect(metadata.labels.grafana_dashboard).toBe("1");
    expect(data).toEqual({ "weir.json": chartFile("files/dashboard.json") });
  });

  test("leaves the number of replicas to the autoscaler", async () => {
    const objects = await render(EVERY_OPTION);
    expect(ofKind(objects, "Deployment").spec).not.toHaveProperty("replicas");
    expect(ofKind(objects, "ScaledObject").spec).toMatchObject({
      scaleTargetRef: { name: ofKind(objects, "Deployment").metadata.name },
      triggers: [{ metadata: { threshold: "2000000" } }],
    });
    expect(ofKind(await render(VALUES), "Deployment").spec.replicas).toBe(2);
  });
});
