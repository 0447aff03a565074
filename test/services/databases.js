// The servers that a store can be in. Each is the environment's, else a container, else a plain process.

import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { condaPackage } from "./conda.js";
import { hasLocalDocker } from "./docker.js";
import { freePorts } from "./free-port.js";
import { postgresMissing, startPostgres } from "./postgres.js";

const MONGODB = condaPackage("mongodb", "8.0.23");

const SERVERS = {
  postgres: {
    variable: "WEIR_TEST_POSTGRES",
    image: "postgres:17",
    port: 5432,
    environment: { POSTGRES_USER: "weir", POSTGRES_DB: "postgres", POSTGRES_HOST_AUTH_METHOD: "trust" },
    // The image starts a first server only to set the database up.
    ready: ["ready to accept connections", 2],
    urlAt: (port) => `postgres://weir@127.0.0.1:${port}/postgres`,
    missing: postgresMissing,
    startProcess: (port) => startPostgres({ port }),
  },
  mongodb: {
    variable: "WEIR_TEST_MONGODB",
    image: `mongo:${MONGODB.version}`,
    port: 27_017,
    ready: ["Waiting for connections", 1],
    urlAt: (port) => `mongodb://127.0.0.1:${port}/`,
    missing: MONGODB.missing,
    async startProcess(port) {
      const flags = [
        "--bind_ip",
        "127.0.0.1",
        "--port",
        port,
        "--nounixsocket",
        "--wiredTigerCacheSizeGB",
        0.25,
      ];
      return startProcess(await MONGODB.program("mongod"), [...flags, "--dbpath", "."], this.ready[0]);
    },
  },
  redis: {
    variable: "WEIR_TEST_REDIS",
    image: "redis:7",
    port: 6379,
    ready: ["Ready to accept connections", 1],
    urlAt: (port) => `redis://127.0.0.1:${port}`,
    missing: () =>
      spawnSync("redis-server", ["--version"]).status === 0
        ? undefined
        : "Redis is not installed (apt-get install redis-server)",
    startProcess(port) {
      return startProcess(
        "redis-server",
        ["--bind", "127.0.0.1", "--port", port, "--save", ""],
        this.ready[0],
      );
    },
  },
};

/** Why this server cannot be had here, if it cannot. */
export async function databaseMissing(name) {
  const { variable, missing } = SERVERS[name];
  return process.env[variable] || (await hasLocalDocker()) ? undefined : missing();
}

/** Gives `{ url, stop }` for "postgres", "mongodb" or "redis". */
export async function startDatabase(name) {
  const server = SERVERS[name];
  if (process.env[server.variable]) return { url: process.env[server.variable], stop: async () => {} };
  if (await hasLocalDocker()) return startContainer(server);
  const [port] = await freePorts(1);
  return { url: server.urlAt(port), stop: (await server.startProcess(port)).stop };
}

async function startContainer({ image, port, environment = {}, ready, urlAt }) {
  const [{ Wait }, { LoopbackContainer }] = await Promise.all([
    import("testcontainers"),
    import("./loopback-container.js"),
  ]);
  const container = await new LoopbackContainer(image)
    .withEnvironment(environment)
    .withExposedPorts(port)
    .withWaitStrategy(Wait.forLogMessage(...ready))
    .withStartupTimeout(180_000)
    .start();
  return { url: urlAt(container.getMappedPort(port)), stop: async () => void (await container.stop()) };
}

async function startProcess(program, flags, ready) {
  const cwd = mkdtempSync(join(tmpdir(), "weir-database-"));
  const server = spawn(program, flags.map(String), { cwd, stdio: ["ignore", "pipe", "inherit"] });
  const exited = once(server, "exit");
  await new Promise((resolve, reject) => {
    let log = "";
    server.stdout.on("data", (chunk) => {
      log = log.slice(-2000) + chunk;
      if (log.includes(ready)) resolve();
    });
    exited.then(() => reject(new Error(`${program} did not start: ${log}`)), reject);
  });
  return {
    async stop() {
      server.kill("SIGKILL");
      await exited;
      rmSync(cwd, { recursive: true, force: true });
    },
  };
}
