import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { parse } from "yaml";
import { describeService } from "../services/describe-service.js";
import { eventually } from "../weir.js";
import {
  CHART,
  EVERY_OPTION,
  HELM,
  helm,
  IMAGE,
  ORDERS,
  ROUTE,
  render,
  sidecarExample,
  VALUES,
} from "./helm.js";
import { kubeApiMissing, startKubeApi } from "./kube-api.js";

const CUSTOM_KINDS = {
  "monitoring.coreos.com": ["PodMonitor", "PrometheusRule"],
  "keda.sh": ["ScaledObject"],
};

/** The operators' own definitions, from the folder WEIR_TEST_CRDS, or else fakes that take any `spec`. */
function definitions() {
  const folder = process.env.WEIR_TEST_CRDS;
  if (folder) return readdirSync(folder).map((file) => parse(readFileSync(join(folder, file), "utf8")));
  const spec = { type: "object", "x-kubernetes-preserve-unknown-fields": true };
  const schema = { openAPIV3Schema: { type: "object", properties: { spec } } };
  return Object.entries(CUSTOM_KINDS).flatMap(([group, kinds]) =>
    kinds.map((kind) => ({
      apiVersion: "apiextensions.k8s.io/v1",
      kind: "CustomResourceDefinition",
      metadata: { name: `${kind.toLowerCase()}s.${group}` },
      spec: {
        group,
        scope: "Namespaced",
        names: { kind, plural: `${kind.toLowerCase()}s` },
        versions: [{ name: group === "keda.sh" ? "v1alpha1" : "v1", served: true, storage: true, schema }],
      },
    })),
  );
}

describeService(HELM.missing() ?? kubeApiMissing())(
  "a kube-apiserver that enforces the restricted profile",
  () => {
    let api;
    beforeAll(async () => {
      api = await startKubeApi();
      for (const definition of definitions()) {
        await api.call("POST", "/apis/apiextensions.k8s.io/v1/customresourcedefinitions", definition);
      }
    });
    afterAll(() => api?.stop());

    const pathOf = ({ apiVersion, kind }, namespace) =>
      `/${apiVersion === "v1" ? "api" : "apis"}/${apiVersion}/namespaces/${namespace}/${kind.toLowerCase()}s`;

    /** Strict, so that a misspelt field is an error and not dropped. */
    const create = (namespace, object) =>
      api.call("POST", `${pathOf(object, namespace)}?fieldValidation=Strict`, object);

    async function restrictedNamespace(name) {
      const labels = { "pod-security.kubernetes.io/enforce": "restricted" };
      await api.call("POST", "/api/v1/namespaces", { metadata: { name, labels } });
      await create(name, { apiVersion: "v1", kind: "ServiceAccount", metadata: { name: "default" } });
      return name;
    }

    const install = (namespace, chart, values) =>
      helm(["upgrade", "--install", "shop", chart, "--namespace", namespace], {
        values,
        kubeconfig: api.kubeconfig,
      });

    const deploymentIn = async (namespace) =>
      (await api.call("GET", `/apis/apps/v1/namespaces/${namespace}/deployments`)).items[0];

    /** The profile is enforced on pods alone, so this makes one as the Deployment's controller would. */
    async function createPod(namespace) {
      const { metadata, spec } = (await deploymentIn(namespace)).spec.template;
      return create(namespace, {
        apiVersion: "v1",
        kind: "Pod",
        metadata: { ...metadata, name: "replica" },
        spec,
      });
    }

    test("installs the chart, and admits its pod", async () => {
      const namespace = await restrictedNamespace("plain");
      expect(await install(namespace, CHART, VALUES)).toContain("deployment/shop-weir -- weir route status");
      const pod = await createPod(namespace);
      expect(pod.spec.containers).toMatchObject([{ name: "weir", image: "registry.example.com/weir:0.1.0" }]);
      expect(pod.spec.volumes.map(({ name }) => name)).toEqual(["weir", "weir-tmp"]);
    });

    test("refuses a pod that breaks the profile, so the other tests can fail", async () => {
      const namespace = await restrictedNamespace("loose");
      await install(namespace, CHART, { ...VALUES, securityContext: { allowPrivilegeEscalation: true } });
      await expect(createPod(namespace)).rejects.toThrow('violates PodSecurity "restricted:latest"');
    });

    test("takes every optional object, with no unknown field", async () => {
      const namespace = await restrictedNamespace("everything");
      const objects = await render(EVERY_OPTION, { namespace });
      for (const object of objects) {
        // A new definition is served a moment after it is stored.
        await eventually(() => api.call("GET", pathOf(object, namespace)));
        await create(namespace, object);
      }
      expect(objects.map(({ kind }) => kind).sort()).toEqual([
        ...["ConfigMap", "ConfigMap", "Deployment", "PodDisruptionBudget", "PodMonitor"],
        ...["PrometheusRule", "ScaledObject", "Service", "ServiceAccount"],
      ]);
      expect((await createPod(namespace)).spec).toMatchObject({
        serviceAccountName: "orders",
        securityContext: { fsGroup: 1000 },
        nodeSelector: EVERY_OPTION.nodeSelector,
        affinity: EVERY_OPTION.affinity,
      });
    });

    test("installs the sidecar example, and admits its pod", async () => {
      const namespace = await restrictedNamespace("sidecar");
      await install(namespace, await sidecarExample(), {
        weir: { image: IMAGE, podMonitor: { enabled: true } },
      });
      const { metadata, spec } = await createPod(namespace);
      expect(spec.containers).toMatchObject([{ name: "application" }]);
      expect(spec.initContainers).toMatchObject([
        {
          name: "weir",
          restartPolicy: "Always",
          lifecycle: { preStop: { exec: { command: ["weir", "route", "drain"] } } },
        },
      ]);
      const { items } = await api.call(
        "GET",
        `/apis/monitoring.coreos.com/v1/namespaces/${namespace}/podmonitors`,
      );
      expect(items[0].spec.selector.matchLabels).toEqual({
        "weir-instance": metadata.labels["weir-instance"],
      });
    });

    test("an upgrade leaves the pods alone for a new contract or mode, and rolls them for a new address", async () => {
      const namespace = await restrictedNamespace("upgrades");
      async function generationAfter(route, contracts) {
        await install(namespace, CHART, {
          ...VALUES,
          contracts,
          config: { ...VALUES.config, routes: [route] },
        });
        return (await deploymentIn(namespace)).metadata.generation;
      }
      const more = { orders: ORDERS, next: ORDERS.replace("1.2.0", "1.3.0") };
      expect(await generationAfter(ROUTE, VALUES.contracts)).toBe(1);
      expect(await generationAfter({ ...ROUTE, mode: "observe" }, more)).toBe(1);
      const { data } = await api.call("GET", `/api/v1/namespaces/${namespace}/configmaps/shop-weir`);
      expect(data["next.yaml"]).toBe(more.next);
      expect(await generationAfter({ ...ROUTE, to: "kafka:elsewhere" }, more)).toBe(2);
    });
  },
);
