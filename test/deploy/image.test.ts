import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { describeService } from "../services/describe-service.js";
import { freePorts } from "../services/free-port.js";
import { describeKafka, sharedKafka, uniqueName } from "../services/shared-kafka.js";
import { eventually, folderWith, ROOT, sumOf } from "../weir.js";
import { buildImage, NODE } from "./fake-builder.js";
import { output } from "./output.js";

const { packages } = JSON.parse(readFileSync(join(ROOT, "package-lock.json"), "utf8"));
const SIGNER = "node_modules/aws-msk-iam-sasl-signer-js";
/** Node's permission model stands in for a read-only file system: it refuses every write. */
const READ_ONLY = "--permission --allow-fs-read=* --allow-addons --disable-warning=SecurityWarning";

describeService(NODE.missing())("the Dockerfile's steps, in a clean folder", () => {
  let folder;
  let image;
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "weir-image-"));
    image = await buildImage(folder);
  });
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  const optionsWith = (env) => ({
    cwd: join(image.root, image.workdir),
    env: { ...image.env, WEIR_HOST: "127.0.0.1", NODE_OPTIONS: READ_ONLY, ...env },
  });
  const exec = ([program, ...args], env) => output(program, args, optionsWith(env));

  test("give Node 24, a user that is not root, and a port that others can reach", async () => {
    expect(await exec(["node", "--version"])).toMatch(/^v24\./);
    expect(image).toMatchObject({ user: "1000:1000", env: { WEIR_HOST: "0.0.0.0", WEIR_PORT: image.port } });
    expect(await exec([...image.entrypoint, "--version"])).toBe(`${packages[""].version}\n`);
  });

  test("install no development dependency", () => {
    const development = Object.keys(packages).filter((path) => packages[path].dev);
    expect(development).toEqual(expect.arrayContaining(["node_modules/typescript", SIGNER]));
    expect(development.filter((path) => existsSync(join(image.root, "app", path)))).toEqual([]);
  });

  test("give a Weir whose every module and codec loads", async () => {
    const script = `
      const dist = ${JSON.stringify(join(image.root, "app/dist"))};
      const files = (await import("node:fs")).globSync(dist + "/**/*.js");
      for (const file of files) if (!file.endsWith("cli/main.js") && !["console", "bin"].includes(file.slice(dist.length).split("/")[1])) await import(file);
      const { COMPRESSIONS, loadCodec } = await import(dist + "/transport/kafka/compression/index.js");
      for (const name of COMPRESSIONS) {
        const codec = await loadCodec(name);
        console.log(String(codec.decompress(codec.compress(Buffer.from(name)), 100)));
      }`;
    expect(await exec(["node", "--input-type=module", "-e", script])).toBe("none\ngzip\nsnappy\nlz4\nzstd\n");
  });

  test("can run the demo only where there is a folder to write to", async () => {
    const demo = [...image.entrypoint, "demo", "--port", "0", "--seconds", "1.5"];
    await expect(exec(demo)).rejects.toThrow(/cannot write .* TMPDIR/);
    const { path } = folderWith();
    expect(await exec(demo, { TMPDIR: path, NODE_OPTIONS: "" })).toContain("Ordinary traffic");
  });

  test("add AWS's signer, at its locked version, with MSK=true", async () => {
    const { root } = await buildImage(folderWith().path, { target: "dependencies", args: { MSK: "true" } });
    const { version } = JSON.parse(readFileSync(join(root, "app", SIGNER, "package.json"), "utf8"));
    expect(version).toBe(packages[SIGNER].version);
    expect(existsSync(join(root, "app/node_modules/typescript"))).toBe(false);
    expect(existsSync(join(root, "app/node_modules/@confluentinc"))).toBe(false);
  });

  describeKafka("on a real broker", () => {
    test("give a Weir that works without writing a file, is healthy, and stops on SIGTERM", async () => {
      const brokers = await sharedKafka();
      const [name, from, to, dlq] = ["orders", "kafka:raw", "kafka:valid", "kafka:dlq"].map(uniqueName);
      const config = {
        contracts: "../../app/contracts",
        kafka: { brokers, create_topics: true },
        routes: [{ name, contract: "orders@^1", from, to: { address: to, compression: "zstd" }, dlq }],
      };
      writeFileSync(join(image.root, image.workdir, "weir.yaml"), JSON.stringify(config));
      const env = { WEIR_PORT: String(await freePorts(1)) };
      await expect(exec(image.healthCheck, env)).rejects.toThrow("Command failed");

      const [program, ...args] = [...image.entrypoint, ...image.command];
      const weir = spawn(program, args, optionsWith(env));
      onTestFinished(() => void weir.kill("SIGKILL"));
      const log = weir.stderr.toArray();
      const traffic = ["demo", "--to", from, "--brokers", brokers, "--create-topics", "--seconds", "1"];
      await exec([...image.entrypoint, ...traffic]);
      await eventually(async () => {
        const metrics = await (await fetch(`http://127.0.0.1:${env.WEIR_PORT}/metrics`)).text();
        expect(sumOf(metrics, "weir_messages_total", { outcome: "valid" })).toBeGreaterThan(0);
      });
      await exec(image.healthCheck, env);
      expect(await exec(["weir", "route", "status"], env)).toContain(`${name}  running`);

      weir.kill("SIGTERM");
      expect(await once(weir, "exit")).toEqual([0, null]);
      const lines = `${Buffer.concat(await log)}`.trimEnd().split("\n");
      expect(lines.filter((line) => !line.startsWith("{"))).toEqual([]);
      expect(JSON.parse(lines.at(-1))).toMatchObject({ msg: "stopped", route: name });
    });
  });
});
