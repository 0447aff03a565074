import { spawn } from "node:child_process";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { describeService } from "../services/describe-service.js";
import { freePorts } from "../services/free-port.js";
import { javaMissing } from "../services/kafka.js";
import { sharedKafka, sharedKafkaClient, uniqueName } from "../services/shared-kafka.js";
import { eventually, folderWith } from "../weir.js";
import { secret, startPod } from "./fake-kubelet.js";
import { describeHelm, HELM, IMAGE, ofKind, render, sidecarExample } from "./helm.js";

const contract = (version, type) => `name: pings\nversion: ${version}\nfields: { id: ${type} }\n`;

/** Values for a route that needs no broker. */
async function listening() {
  const out = folderWith();
  const [to, dlq] = ["valid", "dlq"].map((name) => `file:${join(out.path, name)}`);
  const route = { name: "pings", contract: "pings", from: "listen:/pings", to, dlq };
  const [port] = await freePorts(1);
  const values = {
    image: IMAGE,
    port,
    contracts: { pings: contract("1.0.0", "integer") },
    config: { routes: [route] },
  };
  const post = async (body) =>
    (await fetch(`http://127.0.0.1:${port}/pings`, { method: "POST", body })).status;
  const renderWith = (routeChange, more) =>
    render({ ...values, config: { routes: [{ ...route, ...routeChange }], ...more } });
  return { out, route, values, post, renderWith };
}

describeHelm("Weir, started from the rendered chart", () => {
  test("answers its probes, judges messages, and takes a new contract from its ConfigMap", async () => {
    const { out, values, post } = await listening();
    const pod = await startPod(await render(values));
    await pod.reaches("running");
    for (const probe of ["startupProbe", "livenessProbe", "readinessProbe"])
      expect(await pod.probe(probe)).toBe(200);
    expect([await post('{"id":1}'), await post('{"id":"a"}')]).toEqual([202, 422]);

    pod.update(
      await render({ ...values, contracts: { ...values.contracts, next: contract("2.0.0", "string") } }),
    );
    await eventually(async () =>
      expect(await pod.metric("weir_contract_info", { version: "2.0.0" })).toBe(1),
    );
    expect(await post('{"id":"b"}')).toBe(202);
    expect(out.lines("valid")).toEqual(['{"id":1}', '{"id":"b"}']);
    expect(await pod.exec(["weir", "route", "status"])).toBe("pings  running  enforce  2 valid, 1 invalid\n");
  });

  test("reads Secrets as variables and as files, and contracts from a ConfigMap of the user's", async () => {
    const { route, values, post } = await listening();
    const secrets = { name: "${NAME}", to: "${TO}", dlq: "${file:/etc/weir-secrets/files/dlq}" };
    const objects = await render({
      ...values,
      config: { routes: [{ ...route, ...secrets }] },
      contracts: {},
      contractConfigMaps: ["contracts"],
      env: [{ name: "NAME", valueFrom: { secretKeyRef: { name: "one", key: "name" } } }],
      envFrom: [{ secretRef: { name: "all" } }],
      secrets: ["files"],
    });
    const pod = await startPod(objects, [
      secret("one", { name: "named" }),
      secret("all", { TO: route.to }),
      secret("files", { dlq: `${route.dlq}\n` }),
      { kind: "ConfigMap", metadata: { name: "contracts" }, data: { "pings.yaml": values.contracts.pings } },
    ]);
    await pod.reaches("running", "named");
    expect([await post('{"id":1}'), await post("{}")]).toEqual([202, 422]);
  });

  test("behind a Service, takes requests through its pre-stop hook", async () => {
    const { values, post } = await listening();
    const pod = await startPod(await render({ ...values, service: { enabled: true } }));
    await pod.reaches("running");
    expect(await pod.preStop()).toContain("pings  running");
    expect(await post('{"id":1}')).toBe(202);
    expect((await pod.stop()).status).toBe(0);
  });

  test("with a token from a Secret, serves the API to its holder alone, and still drains", async () => {
    const { values } = await listening();
    const named = { tokens: [{ name: "ci", sha256: "0".repeat(64) }] };
    const withTokens = { ...values, config: { ...values.config, http: { api: named } } };
    await expect(render(withTokens)).rejects.toThrow("the pre-stop hook needs a token too");
    const token = "0123456789abcdef";
    const objects = await render({ ...withTokens, apiTokenSecret: { name: "api" } });
    const pod = await startPod(objects, [secret("api", { token })]);
    const statusWith = async (headers) => (await fetch(`${pod.url}/api/v1/contracts`, { headers })).status;
    expect([await statusWith({}), await statusWith({ authorization: `Bearer ${token}` })]).toEqual([
      401, 200,
    ]);
    expect(await pod.preStop()).toMatch(/^pings {2}/);
  });

  test("is rolled for just those changes that it says take a restart", async () => {
    const { out, renderWith } = await listening();
    const first = await renderWith({});
    const pod = await startPod(first);
    const count = (text) => pod.logs().filter(({ msg }) => msg.includes(text)).length;

    async function effectOf(routeChange, more) {
      const objects = await renderWith(routeChange, more);
      const [reloads, warnings] = [count("reloaded"), count("takes a restart")];
      pod.update(objects);
      await eventually(() => expect(count("reloaded"), pod.stderr).toBeGreaterThan(reloads), 20_000);
      const [before, after] = [first, objects].map((each) => ofKind(each, "Deployment").spec.template);
      return { rolls: !isDeepStrictEqual(before, after), asked: count("takes a restart") > warnings };
    }

    const policy = {
      contract: "pings@^1",
      mode: "observe",
      paused: true,
      tombstones: "reject",
      on_violation: "dlq",
      version_field: "version",
      default_version: "1.0.0",
      on_unknown_version: "dlq",
      unknown_version_timeout: "1m",
    };
    expect(await effectOf(policy, { contracts: "./pings.yaml" })).toEqual({ rolls: false, asked: false });
    expect(await pod.reaches("paused")).toMatchObject({ mode: "observe" });
    expect(await effectOf({ to: `file:${join(out.path, "other")}` })).toEqual({ rolls: true, asked: true });
    expect(await effectOf({}, { limits: { max_depth: 5 } })).toEqual({ rolls: true, asked: true });
    expect(await effectOf({}, { log: { level: "warn" } })).toEqual({ rolls: true, asked: true });
  });
});

describeService(HELM.missing() ?? (await javaMissing()))("the sidecar example, on a real broker", () => {
  test("hands the application only valid orders, and leaves its group at the pre-stop hook", async () => {
    const brokers = await sharedKafka();
    const client = await sharedKafkaClient();
    const [port, applicationPort] = await freePorts(2);
    const [release, raw, dlq] = ["shop", "raw", "dlq"].map(uniqueName);
    for (const topic of [raw, dlq]) await client.createTopic(topic);

    // The example's own route, on topics and a port that no other test has.
    const chart = await sidecarExample();
    const objects = await render({ weir: { image: IMAGE, port } }, { chart, release });
    const { data } = ofKind(objects, "ConfigMap");
    data["weir.yaml"] = data["weir.yaml"]
      .replace("orders.raw", raw)
      .replace("orders.dlq", dlq)
      .replace("8080", applicationPort);
    const good = '{"order_id":"3f0e0c52-6f5b-4c55-9d0e-0f6f3b1c2a11","amount":5}';
    await client.produce(raw, [{ value: good.replace(":5", ":-5") }, { value: good }]);

    // A native sidecar must be ready before its application is started.
    const pod = await startPod(objects, [secret("kafka", { KAFKA_BROKERS: brokers })]);
    await pod.reaches("waiting");
    expect([await pod.probe("startupProbe"), await pod.probe("livenessProbe")]).toEqual([200, 200]);
    const [, ...args] = ofKind(objects, "Deployment").spec.template.spec.containers[0].command;
    const application = spawn(process.execPath, args, { env: { PORT: applicationPort } });
    onTestFinished(() => void application.kill("SIGKILL"));
    let printed = "";
    application.stdout.on("data", (bytes) => {
      printed += bytes;
    });
    await eventually(() => expect(printed).toBe(`listening\nreceived ${good}\n`));

    const group = `checkout.${release}.orders`;
    expect(await client.groupMembers(group)).toHaveLength(1);
    await pod.preStop();
    expect(await client.groupMembers(group)).toEqual([]);
    expect(await client.committedOffsets(group)).toEqual({ [raw]: { 0: "2" } });
    const letters = (await client.consume(dlq)).map(({ value }) => JSON.parse(value));
    expect(letters).toMatchObject([{ errors: [{ rule: "amount_not_negative" }] }]);
    expect(await pod.probe("livenessProbe")).toBe(200);
    expect((await pod.stop()).status).toBe(0);
  });
});
