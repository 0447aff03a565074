import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { request } from "node:https";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";
import { makeCertificates } from "../services/certificates.js";
import { condaPackage } from "../services/conda.js";
import { freePorts } from "../services/free-port.js";

const KUBERNETES = condaPackage("kubernetes-server", "1.34.3");
const ETCD = condaPackage("etcd", "3.4.16");
const START_MS = 120_000;

export const kubeApiMissing = () => KUBERNETES.missing() ?? ETCD.missing();

const isRunning = (child) => child.exitCode === null && child.signalCode === null;

/** A real kube-apiserver and its etcd, on loopback. It has no controller and no node, so no pod ever runs. */
export async function startKubeApi() {
  const [apiServer, etcd] = await Promise.all([KUBERNETES.program("kube-apiserver"), ETCD.program("etcd")]);
  const folder = mkdtempSync(join(tmpdir(), "weir-kubernetes-"));
  const [port, clientPort, peerPort] = await freePorts(3);
  const [url, store, peer] = [
    `https://127.0.0.1:${port}`,
    `http://127.0.0.1:${clientPort}`,
    `http://127.0.0.1:${peerPort}`,
  ];
  const { ca, server } = makeCertificates(folder);
  const token = randomUUID();
  writeFileSync(join(folder, "tokens.csv"), `${token},tester,1,system:masters\n`);
  const kubeconfig = join(folder, "kubeconfig");
  writeFileSync(kubeconfig, kubeconfigFor({ url, ca, token }), { mode: 0o600 });

  let log = "";
  function start(program, flags) {
    const args = Object.entries(flags).map(([name, value]) => `--${name}=${value}`);
    const child = spawn(program, args, { cwd: folder, env: {}, stdio: ["ignore", "ignore", "pipe"] });
    child.stderr.on("data", (bytes) => {
      log = (log + bytes).slice(-8000);
    });
    process.once("exit", () => child.kill("SIGKILL"));
    return child;
  }
  const children = [
    start(etcd, {
      "listen-client-urls": store,
      "advertise-client-urls": store,
      "listen-peer-urls": peer,
      "initial-advertise-peer-urls": peer,
      "initial-cluster": `default=${peer}`,
    }),
    start(apiServer, {
      "etcd-servers": store,
      "bind-address": "127.0.0.1",
      "secure-port": port,
      // It advertises a loopback address only if it need not publish that as an endpoint.
      "advertise-address": "127.0.0.1",
      "endpoint-reconciler-type": "none",
      "tls-cert-file": server.cert,
      "tls-private-key-file": server.key,
      "token-auth-file": "tokens.csv",
      "authorization-mode": "RBAC",
      "service-account-issuer": url,
      "service-account-key-file": server.cert,
      "service-account-signing-key-file": server.key,
      "service-cluster-ip-range": "10.96.0.0/24",
    }),
  ];

  /** Gives the answer, and rejects with the server's message. */
  async function call(method, path, body) {
    const headers = { authorization: `Bearer ${token}`, "content-type": "application/json" };
    const sent = request(`${url}${path}`, { method, headers, ca: readFileSync(ca), agent: false });
    const [response] = await once(sent.end(body && JSON.stringify(body)), "response");
    const answer = await json(response);
    if (response.statusCode >= 300) throw new Error(answer.message);
    return answer;
  }

  async function stop() {
    await Promise.all(
      children.filter(isRunning).map((child) => child.kill("SIGKILL") && once(child, "exit")),
    );
    rmSync(folder, { recursive: true, force: true });
  }

  const deadline = Date.now() + START_MS;
  // These are among the last things that it makes as it starts.
  const paths = [
    "/api/v1/namespaces/default",
    "/apis/scheduling.k8s.io/v1/priorityclasses/system-cluster-critical",
  ];
  while (!(await Promise.all(paths.map((path) => call("GET", path))).catch(() => false))) {
    if (Date.now() > deadline || !children.every(isRunning)) {
      await stop();
      throw new Error(`kube-apiserver did not start:\n${log}`);
    }
    await setTimeout(200);
  }
  return { kubeconfig, call, stop };
}

function kubeconfigFor({ url, ca, token }) {
  return JSON.stringify({
    apiVersion: "v1",
    kind: "Config",
    clusters: [{ name: "test", cluster: { server: url, "certificate-authority": ca } }],
    users: [{ name: "test", user: { token } }],
    contexts: [{ name: "test", context: { cluster: "test", user: "test" } }],
    "current-context": "test",
  });
}
