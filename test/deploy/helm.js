import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseAllDocuments } from "yaml";
import { condaPackage } from "../services/conda.js";
import { describeService } from "../services/describe-service.js";
import { CONTRACTS, folderWith, ROOT } from "../weir.js";
import { output } from "./output.js";

export const HELM = condaPackage("kubernetes-helm", "4.2.0");
export const describeHelm = describeService(HELM.missing());

export const CHART = join(ROOT, "helm/weir");
export const IMAGE = { repository: "registry.example.com/weir" };
export const ORDERS = readFileSync(join(CONTRACTS, "orders/1.2.0.yaml"), "utf8");
export const ROUTE = {
  name: "orders",
  contract: "orders@^1",
  from: "kafka:orders.raw",
  to: "kafka:orders.valid",
  dlq: "kafka:orders.dlq",
};

/** The least that the chart takes. */
export const VALUES = {
  image: IMAGE,
  contracts: { orders: ORDERS },
  config: { kafka: { brokers: "${KAFKA_BROKERS}" }, routes: [ROUTE] },
};

export const EVERY_OPTION = {
  ...VALUES,
  contractConfigMaps: ["shared-contracts"],
  env: [{ name: "KAFKA_BROKERS", valueFrom: { secretKeyRef: { name: "kafka", key: "brokers" } } }],
  envFrom: [{ secretRef: { name: "rabbitmq" } }],
  secrets: ["kafka", "tls.example.com"],
  podMonitor: { enabled: true, labels: { release: "monitoring" } },
  prometheusRule: { enabled: true, labels: { release: "monitoring" } },
  dashboard: { enabled: true, annotations: { grafana_folder: "Data" } },
  serviceAccount: { name: "orders", annotations: { "example.com/role": "orders" } },
  service: { enabled: true },
  podDisruptionBudget: { maxUnavailable: "25%" },
  autoscaling: { enabled: true, prometheusUrl: "http://prometheus.example.com", lagPerReplica: 2_000_000 },
  imagePullSecrets: [{ name: "registry" }],
  podAnnotations: { "example.com/scrape": "true" },
  podLabels: { team: "checkout" },
  podSecurityContext: { fsGroup: 1000 },
  priorityClassName: "system-cluster-critical",
  nodeSelector: { "kubernetes.io/os": "linux" },
  tolerations: [{ key: "spot", operator: "Exists" }],
  affinity: {
    nodeAffinity: {
      requiredDuringSchedulingIgnoredDuringExecution: {
        nodeSelectorTerms: [{ matchExpressions: [{ key: "pool", operator: "Exists" }] }],
      },
    },
  },
  topologySpreadConstraints: [
    { maxSkew: 1, topologyKey: "topology.kubernetes.io/zone", whenUnsatisfiable: "ScheduleAnyway" },
  ],
};

/** With no server named, Kubernetes's client would try localhost:8080. A context that is missing is an error. */
const NO_CLUSTER = { apiVersion: "v1", kind: "Config", "current-context": "none" };

/** An empty home, so that Helm finds no repository, plugin or cluster of the user's. */
export async function helmEnvironment(kubeconfig) {
  const home = folderWith({ kubeconfig: NO_CLUSTER }).path;
  const PATH = `${join(await HELM.install(), "bin")}:${process.env.PATH}`;
  return { PATH, HOME: home, KUBECONFIG: kubeconfig ?? join(home, "kubeconfig") };
}

export async function helm(args, { values = {}, kubeconfig } = {}) {
  const file = join(folderWith({ "values.json": values }).path, "values.json");
  return output("helm", [...args, "--values", file], { env: await helmEnvironment(kubeconfig) });
}

export const objectsIn = (text) => parseAllDocuments(text).flatMap((document) => document.toJS() ?? []);

/** The chart's objects. */
export async function render(values, { chart = CHART, release = "shop", namespace = "checkout" } = {}) {
  return objectsIn(await helm(["template", release, chart, "--namespace", namespace], { values }));
}

export const ofKind = (objects, kind, name) =>
  objects.find((object) => object.kind === kind && (name === undefined || object.metadata.name === name));

/** A copy of the sidecar example, with Weir's chart packed into it. */
export async function sidecarExample() {
  const { path } = folderWith();
  cpSync(join(ROOT, "helm"), path, { recursive: true });
  const example = join(path, "sidecar-example");
  await output("helm", ["dependency", "update", example], { env: await helmEnvironment() });
  return example;
}
