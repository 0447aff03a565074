import kafkajs from "kafkajs";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { oauthOptions, tokenProvider } from "../../src/transport/kafka/tokens/index.js";
import { kafkaClient } from "../kafka-client/kafka-client.js";
import { startFakeOauth, unsignedJwt } from "./fake-oauth.js";
import { startKafkaCluster } from "./kafka.js";
import { describeKcat, kcat } from "./kcat.js";

describeKcat("the secure cluster", () => {
  let cluster;
  let java;
  beforeAll(async () => {
    cluster = await startKafkaCluster({ secure: true });
    java = await kafkaClient(cluster.direct);
    await java.createTopic("orders");
    await java.produce("orders", [{ value: "first" }]);
  });
  afterAll(() => Promise.all([java?.close(), cluster?.stop()]));

  const PROTOCOLS = { tls: "ssl", mtls: "ssl", sasl: "sasl_plaintext", sasltls: "sasl_ssl" };
  function read(listener, settings = {}) {
    const all = {
      "security.protocol": PROTOCOLS[listener],
      "ssl.ca.location": cluster.certificates.ca,
      ...settings,
    };
    const flags = Object.entries(all).flatMap(([name, value]) => ["-X", `${name}=${value}`]);
    return kcat(["-C", "-b", cluster[listener], "-t", "orders", "-c", "1", "-m", "2", ...flags]);
  }
  const as = ({ username, password }) => ({
    "sasl.mechanism": "PLAIN",
    "sasl.username": username,
    "sasl.password": password,
  });
  const holding = ({ cert, key }) => ({ "ssl.certificate.location": cert, "ssl.key.location": key });

  test("serves TLS, and mutual TLS only to a certificate of its own authority", async () => {
    expect(await read("tls")).toBe("first\n");
    expect(await read("mtls", holding(cluster.certificates.client))).toBe("first\n");
    await expect(read("mtls", holding(cluster.certificates.stranger))).rejects.toThrow(
      /alert|SSL|Disconnected/,
    );
  });

  test.each(["sasl", "sasltls"])("signs in by PLAIN on %s", async (listener) => {
    expect(await read(listener, as(cluster.users.weir))).toBe("first\n");
  });

  // librdkafka before 2.6.1, which most kcats have, sends a SCRAM nonce that Kafka 4 refuses.
  test.each(["SCRAM-SHA-256", "SCRAM-SHA-512"])("signs in by %s", async (mechanism) => {
    const { username, password } = cluster.users.weir;
    const login = "org.apache.kafka.common.security.scram.ScramLoginModule required";
    const config = {
      "bootstrap.servers": cluster.sasl,
      "security.protocol": "SASL_PLAINTEXT",
      "sasl.mechanism": mechanism,
      "sasl.jaas.config": `${login} username="${username}" password="${password}";`,
    };
    expect((await java.produce("orders", [{ value: mechanism }], { config })).written).toHaveLength(1);
  });

  test("refuses a wrong password", async () => {
    const reading = read("sasl", as({ username: "weir", password: "wrong" }));
    await expect(reading).rejects.toThrow("Invalid username or password");
  });

  test("lets the limited user do only what an ACL allows", async () => {
    await expect(read("sasl", as(cluster.users.limited))).rejects.toThrow("Topic authorization failed");
    await java.createAcls([{ user: "limited", resource: "topic", name: "orders", operations: ["read"] }]);
    expect(await read("sasl", as(cluster.users.limited))).toBe("first\n");
  });

  async function topicsSeenWith(sasl) {
    const admin = new kafkajs.Kafka({
      brokers: [cluster.sasl],
      sasl: { mechanism: "oauthbearer", ...sasl },
      logLevel: kafkajs.logLevel.NOTHING,
      retry: { retries: 0 },
    }).admin();
    onTestFinished(() => admin.disconnect());
    await admin.connect();
    return admin.listTopics();
  }

  test("takes a token of the fake endpoint, with extensions", async () => {
    const fake = await startFakeOauth();
    onTestFinished(fake.stop);
    const options = oauthOptions.parse({
      mechanism: "oauthbearer",
      token_url: fake.url,
      client_id: fake.clientId,
      client_secret: fake.clientSecret,
      extensions: { logicalCluster: "lkc-1", identityPoolId: "pool-1" },
    });
    expect(await topicsSeenWith({ oauthBearerProvider: tokenProvider(options, ".") })).toEqual(["orders"]);
  });

  // The refusal comes as a challenge, which kafkajs's own OAUTHBEARER takes for success.
  test("refuses an expired token", async () => {
    const expired = unsignedJwt({ now: Date.now() - 60_000, lifetimeSeconds: 30 });
    const message = Buffer.from(`n,,\x01auth=Bearer ${expired}\x01\x01`);
    const length = Buffer.alloc(4);
    length.writeInt32BE(message.length);
    const challenges = [];
    const authenticationProvider = ({ saslAuthenticate }) => ({
      async authenticate() {
        const request = { encode: () => Buffer.concat([length, message]) };
        const response = { decode: (bytes) => bytes.subarray(4), parse: String };
        challenges.push(await saslAuthenticate({ request, response }));
      },
    });
    await expect(topicsSeenWith({ authenticationProvider })).rejects.toThrow();
    expect(challenges[0]).toBe('{"status":"invalid_token"}');
  });
});
