// Runs the examples of docs/kafka.md.

import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { codeBlocks } from "../markdown.js";
import { startFakeOauth } from "../services/fake-oauth.js";
import { sharedKafka, sharedKafkaClient, uniqueName } from "../services/shared-kafka.js";
import { order } from "../transport/orders.js";
import { CONTRACTS, folderWith, runWeir } from "../weir.js";
import { BAD, complaintsOf } from "./stage.js";

const [first, mutual, password, oauth, twoClusters, ...others] = codeBlocks("docs/kafka.md").map(
  ({ code }) => code,
);

export function manualSuite(stage) {
  /** Runs an example under names of its own, and checks that one message went each way. */
  async function expectToRun(example, env, { java = stage.java, from = "raw", sinks = ["valid"] } = {}) {
    const { certificates, users } = stage.cluster;
    const name = uniqueName("orders");
    const good = order(1);
    await Promise.all([
      java.createTopic(`${name}.${from}`),
      ...sinks.map((each) => stage.java.createTopic(`${name}.${each}`)),
    ]);
    await java.produce(`${name}.${from}`, [{ value: good }, { value: BAD }]);
    const cwd = folderWith({
      "weir.yaml": example.replace(/orders(?!@)/g, name).replace("./contracts", CONTRACTS),
      "ca.pem": readFileSync(certificates.ca),
      "weir.pem": readFileSync(certificates.client.cert),
      "weir.key": readFileSync(certificates.client.key),
      "password.txt": users.weir.password,
    });

    expect(complaintsOf(await runWeir(["run", "--until-idle"], { cwd, env }))).toEqual([]);
    expect((await stage.java.consume(`${name}.valid`)).map(({ value }) => String(value))).toEqual([good]);
    expect(await stage.lettersIn(`${name}.dlq`)).toMatchObject([{ original_payload: BAD }]);
  }
  const signingInBy = (section) => first.replace(/^kafka:.*\n/m, () => section);

  test("has no example that is not run here", () => expect(others).toEqual([]));

  test("the first route runs", () => expectToRun(first, { KAFKA_BROKERS: stage.cluster.bootstrap }));

  test("mutual TLS runs", () => expectToRun(signingInBy(mutual), { KAFKA_BROKERS: stage.cluster.mtls }));

  test("a password runs", () => expectToRun(signingInBy(password), { KAFKA_BROKERS: stage.cluster.sasltls }));

  test("OAuth runs", async () => {
    const fake = await startFakeOauth();
    onTestFinished(fake.stop);
    const env = {
      KAFKA_BROKERS: stage.cluster.sasltls,
      TOKEN_URL: fake.url,
      CLIENT_SECRET: fake.clientSecret,
    };
    await expectToRun(signingInBy(oauth), env);
  });

  test("a route between two clusters runs", async () => {
    const edge = await sharedKafka();
    const java = await sharedKafkaClient();
    const env = { KAFKA_BROKERS: stage.cluster.bootstrap, EDGE_BROKERS: edge };
    await expectToRun(twoClusters, env, { java, from: "eu", sinks: ["valid", "dlq"] });
  });
}
