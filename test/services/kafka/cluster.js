import { randomBytes } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { freePorts } from "../free-port.js";
import { startProxy } from "../proxy.js";
import { brokerProcess } from "./broker-process.js";
import { buildJava } from "./java.js";
import { SECURE_LISTENERS, setUpSecurity, USERS } from "./security.js";
import { testSettings } from "./settings.js";

const loopback = (port) => `127.0.0.1:${port}`;

/**
 * A private cluster of plain processes. Every node is a controller too, so three keep a quorum with one down.
 *
 * @param {object} [options]
 * @param {1 | 3} [options.brokers]
 * @param {boolean} [options.secure] Adds the TLS and SASL listeners, and ACLs.
 * @param {boolean} [options.proxied] Advertises each broker of `bootstrap` behind a proxy. `direct` avoids them.
 * @param {boolean} [options.rack] Puts broker N in `rack-N`, and lets consumers fetch from their own rack.
 * @param {number} [options.port] The first broker's port in `bootstrap`.
 * @param {Record<string, unknown>} [options.properties] Broker settings, over the harness's own.
 */
export async function startKafkaCluster(options = {}) {
  const { brokers: count = 1, secure = false, proxied = false, rack = false, port, properties } = options;
  const classPath = await buildJava(fileURLToPath(new URL(".", import.meta.url)));
  const folder = mkdtempSync(join(tmpdir(), "weir-kafka-"));
  const removeFolder = () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  process.once("exit", removeFolder);

  const security = secure ? setUpSecurity(folder) : undefined;
  const protocols = { bootstrap: "PLAINTEXT", direct: "PLAINTEXT", ...(secure && SECURE_LISTENERS) };
  const nodes = await placeNodes({ count, listeners: Object.keys(protocols), proxied, port });
  // In hex, a cluster id cannot begin with a dash and be taken for a flag.
  const formatArguments = [
    "--cluster-id",
    randomBytes(11).toString("hex"),
    ...(security?.formatArguments ?? []),
  ];

  const brokers = nodes.map((node) => {
    const settings = {
      ...testSettings(count),
      ...networkSettings(node, nodes, protocols),
      ...(rack && rackSettings(node)),
      ...security?.settings,
      ...properties,
    };
    return {
      id: node.id,
      address: node.advertised.bootstrap,
      proxy: node.proxy,
      ...brokerProcess({ folder: join(folder, `broker-${node.id}`), classPath, settings, formatArguments }),
    };
  });

  async function stop() {
    await Promise.all(brokers.flatMap((broker) => [broker.kill(), broker.proxy?.stop()]));
    process.off("exit", removeFolder);
    removeFolder();
  }

  try {
    await Promise.all(brokers.map((broker) => broker.start()));
  } catch (error) {
    await stop();
    throw error;
  }
  const addresses = Object.keys(protocols).map((name) => [
    name,
    nodes.map((node) => node.advertised[name]).join(),
  ]);
  return {
    ...Object.fromEntries(addresses),
    ...(secure && { certificates: security.certificates, users: USERS }),
    brokers,
    stop,
  };
}

async function placeNodes({ count, listeners, proxied, port }) {
  const names = [...listeners, "controller"];
  const free = await freePorts(count * names.length);
  const nodes = [];
  for (let id = 0; id < count; id++) {
    const ports = Object.fromEntries(names.map((name) => [name, free.pop()]));
    if (id === 0 && port !== undefined) ports.bootstrap = port;
    const proxy = proxied ? await startProxy(ports.bootstrap) : undefined;
    const bound = Object.fromEntries(names.map((name) => [name, loopback(ports[name])]));
    nodes.push({ id, proxy, bound, advertised: { ...bound, ...(proxy && { bootstrap: proxy.address }) } });
  }
  return nodes;
}

function networkSettings(node, nodes, protocols) {
  const list = (byListener, separator) =>
    Object.entries(byListener)
      .map(([name, value]) => `${name.toUpperCase()}${separator}${value}`)
      .join();
  return {
    "node.id": node.id,
    "process.roles": "broker,controller",
    listeners: list(node.bound, "://"),
    "advertised.listeners": list(node.advertised, "://"),
    "listener.security.protocol.map": list({ ...protocols, controller: "PLAINTEXT" }, ":"),
    "inter.broker.listener.name": "DIRECT",
    "controller.listener.names": "CONTROLLER",
    "controller.quorum.voters": nodes.map(({ id, bound }) => `${id}@${bound.controller}`).join(),
  };
}

function rackSettings(node) {
  return {
    "broker.rack": `rack-${node.id}`,
    "replica.selector.class": "org.apache.kafka.common.replica.RackAwareReplicaSelector",
  };
}
