// An S3-compatible server: the environment's, else a container, else SeaweedFS as a plain process.

import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import * as sdk from "@aws-sdk/client-s3";
import { condaPackage } from "./conda.js";
import { describeService } from "./describe-service.js";
import { hasLocalDocker } from "./docker.js";
import { freePorts } from "./free-port.js";

const SEAWEEDFS = condaPackage("seaweedfs", "4.18");
const REGION = "us-east-1";
const OWNER = { access_key_id: "weir-test", secret_access_key: "weir-test-secret" };
const READER = { access_key_id: "weir-reader", secret_access_key: "weir-reader-secret" };
const IDENTITIES = JSON.stringify({
  identities: [identity(OWNER, ["Admin", "Read", "Write", "List"]), identity(READER, ["Read", "List"])],
});
const QUIET = [
  ...["server", "-s3", "-master.telemetry=false", "-s3.iam=false", "-s3.port.iceberg=0"],
  ...["-master.volumeSizeLimitMB=512", "-volume.max=100", "-volume.minFreeSpace=0"],
  // With one master, this kind of election is over at once.
  ...["-master.raftHashicorp", "-master.electionTimeout=300ms", "-master.heartbeatInterval=100ms"],
];

/** Keeps the SDK from looking anywhere but at what a test gives it. */
export const S3_ENVIRONMENT = {
  AWS_EC2_METADATA_DISABLED: "true",
  AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: "true",
  AWS_CONFIG_FILE: "/dev/null",
  AWS_SHARED_CREDENTIALS_FILE: "/dev/null",
};

function identity({ access_key_id: accessKey, secret_access_key: secretKey }, actions) {
  return { name: accessKey, credentials: [{ accessKey, secretKey }], actions };
}

export const describeS3 = describeService(
  process.env.WEIR_TEST_S3 || (await hasLocalDocker()) ? undefined : SEAWEEDFS.missing(),
);

/**
 * Gives a new `bucket`, the `s3` section that reaches it as `connection`, and the SDK's own `put`, `get`, `keys` and
 * `send`. A server of the harness also has the credentials of a `reader`.
 */
export async function startS3() {
  Object.assign(process.env, S3_ENVIRONMENT);
  const server = process.env.WEIR_TEST_S3
    ? serverAt(new URL(process.env.WEIR_TEST_S3))
    : await ((await hasLocalDocker()) ? startContainer() : startProcess());
  const { endpoint, keys = OWNER } = server;
  const credentials = { accessKeyId: keys.access_key_id, secretAccessKey: keys.secret_access_key };
  const client = new sdk.S3Client({
    endpoint,
    region: REGION,
    credentials,
    forcePathStyle: true,
    maxAttempts: 1,
  });
  const bucket = `weir-${randomUUID()}`;
  const send = (command, input) =>
    client.send(new (Reflect.get(sdk, `${command}Command`))({ Bucket: bucket, ...input }));
  const s3 = {
    bucket,
    connection: { endpoint, region: REGION, ...keys },
    reader: server.keys ? undefined : READER,
    send,
    put: (Key, Body) => send("PutObject", { Key, Body: Buffer.from(Body) }),
    get: async (Key) => Buffer.from(await (await send("GetObject", { Key })).Body.transformToByteArray()),
    keys: async (Prefix) =>
      ((await send("ListObjectsV2", { Prefix })).Contents ?? []).map(({ Key }) => Key).sort(),
    async stop() {
      client.destroy();
      await server.stop();
    },
  };
  try {
    await untilDone(() => send("CreateBucket"), server);
    await untilDone(() => s3.put(".ready", "."), server);
  } catch (error) {
    await s3.stop();
    throw error;
  }
  return s3;
}

async function untilDone(step, { hasEnded, log }) {
  for (const deadline = Date.now() + 180_000; ; await setTimeout(100)) {
    try {
      return await step();
    } catch (cause) {
      if (hasEnded?.() || Date.now() > deadline)
        throw new Error(`the S3 server did not start: ${log?.() ?? ""}`, { cause });
    }
  }
}

function serverAt({ origin, username, password }) {
  const keys = {
    access_key_id: decodeURIComponent(username),
    secret_access_key: decodeURIComponent(password),
  };
  return { endpoint: origin, keys, stop: async () => {} };
}

async function startContainer() {
  const { LoopbackContainer } = await import("./loopback-container.js");
  const container = await new LoopbackContainer(`chrislusf/seaweedfs:${SEAWEEDFS.version}`)
    .withCopyContentToContainer([{ content: IDENTITIES, target: "/etc/identities.json" }])
    .withCommand([...QUIET, "-s3.config=/etc/identities.json", "-ip=127.0.0.1", "-s3.ip.bind=0.0.0.0"])
    .withExposedPorts(8333)
    .withStartupTimeout(180_000)
    .start();
  return {
    endpoint: `http://127.0.0.1:${container.getMappedPort(8333)}`,
    stop: async () => void (await container.stop()),
  };
}

async function startProcess() {
  const program = await SEAWEEDFS.program("weed");
  const cwd = mkdtempSync(join(tmpdir(), "weir-s3-"));
  writeFileSync(join(cwd, "identities.json"), IDENTITIES);
  const names = ["s3", "master", "volume", "filer"].flatMap((part) => [`${part}.port`, `${part}.port.grpc`]);
  const ports = await freePorts(names.length);
  const flags = [
    ...[...QUIET, "-ip=127.0.0.1", "-ip.bind=127.0.0.1", `-dir=${cwd}`, "-s3.config=identities.json"],
    ...["s3", "filer"].map((part) => `-${part}.localSocket=${join(cwd, `${part}.sock`)}`),
    ...names.map((name, at) => `-${name}=${ports[at]}`),
  ];
  // It would take an administrator from the AWS variables, and settings from the home folder.
  const server = spawn(program, flags, {
    cwd,
    env: { HOME: cwd, TMPDIR: cwd },
    stdio: ["ignore", "ignore", "pipe"],
  });
  const exited = once(server, "exit");
  let log = "";
  server.stderr.on("data", (chunk) => {
    log = log.slice(-4000) + chunk;
  });
  return {
    endpoint: `http://127.0.0.1:${ports[0]}`,
    hasEnded: () => server.exitCode !== null,
    log: () => log,
    async stop() {
      server.kill("SIGKILL");
      await exited;
      rmSync(cwd, { recursive: true, force: true });
      // No flag moves these.
      for (const [at, name] of names.entries())
        rmSync(`/tmp/seaweedfs-${name.replace(".port.", "-")}-${ports[at]}.sock`, { force: true });
    },
  };
}
