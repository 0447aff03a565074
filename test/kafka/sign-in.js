import { expect, onTestFinished, test } from "vitest";
import { replay } from "../../src/repair/replay.js";
import { summarize } from "../../src/repair/summary.js";
import { COERCING, quoted, stage as repairStage } from "../repair/stage.js";
import { startFakeOauth, unsignedJwt } from "../services/fake-oauth.js";
import { eventually } from "../transport/stand-in-route.js";
import { runWeir, startWeir } from "../weir.js";
import { complaintsOf, range, valid } from "./stage.js";

const SECRET = "hunter2-not-for-logs";

export function signInSuite(stage) {
  const withUser = (mechanism, user = stage.cluster.users.weir) => ({ mechanism, ...user });
  const trusting = (more) => ({ ca_file: stage.cluster.certificates.ca, ...more });
  const holding = ({ cert, key }) => trusting({ cert_file: cert, key_file: key });

  /** Puts all three addresses of a route on a named connection. */
  function on(connection, route) {
    for (const role of ["from", "to", "dlq"]) route.entry[role] = { address: route.entry[role], connection };
    return route;
  }

  test("works by TLS, mutual TLS, PLAIN, SCRAM, a password's file and a token's file", async () => {
    const { tls, mtls, sasl, sasltls, certificates, users } = stage.cluster;
    const connections = {
      tls: { brokers: tls, tls: trusting() },
      mutual: { brokers: mtls, tls: holding(certificates.client) },
      plain: { brokers: sasl, sasl: withUser("plain") },
      scram256: { brokers: sasl, sasl: withUser("scram-sha-256") },
      scram512: {
        brokers: sasltls,
        tls: trusting({ server_name: "localhost" }),
        sasl: { mechanism: "scram-sha-512", username: "weir", password_file: "password" },
      },
      token: { brokers: sasl, sasl: { mechanism: "oauthbearer", token_file: "token" } },
    };
    const routes = await Promise.all(
      Object.keys(connections).map(async (name) =>
        on(name, await stage.route({ from: { records: valid(3) } })),
      ),
    );
    const files = { password: `${users.weir.password}\n`, token: unsignedJwt() };
    const result = await runWeir(["run", "--until-idle"], stage.project(routes, { connections }, files));
    expect(complaintsOf(result)).toEqual([]);
    for (const { to } of routes) expect(await stage.numbersIn(to)).toEqual(range(3));
  });

  test("goes on across the expiry of its tokens, with no failure and no repeat", async () => {
    const oauth = await startFakeOauth({ lifetimeSeconds: 4 });
    onTestFinished(oauth.stop);
    const { url: token_url, clientId: client_id, clientSecret: client_secret } = oauth;
    const sasl = { mechanism: "oauthbearer", token_url, client_id, client_secret, extensions: { pool: "a" } };
    const route = await stage.route();
    const weir = await startWeir(
      [],
      stage.project([route], { kafka: { brokers: stage.cluster.sasl, sasl } }),
    );
    await weir.reaches("running");

    let sent = 0;
    for (const twoLives = Date.now() + 8000; Date.now() < twoLives; sent += 10) {
      await stage.java.produce(route.from, valid(10, sent));
      await eventually(() => weir.metric("weir_messages_total")).toBe(sent + 10);
    }
    expect(await stage.numbersIn(route.to)).toEqual(range(sent));
    expect(weir.logs().filter(({ level }) => level !== "info")).toEqual([]);
  });

  const refused = (cause) => (broker) => `the Kafka broker ${broker} refused the sign-in: ${cause}`;
  const tlsFailed = (cause) => (broker) => `TLS with the Kafka broker ${broker} failed: ${cause}`;
  const untrusted = tlsFailed("it wants a client certificate that it trusts. Check cert_file and key_file");
  const wrong = { username: "weir", password: SECRET };
  const expired = unsignedJwt({ now: Date.now() - 60_000, lifetimeSeconds: 1, note: SECRET });

  test.each([
    [
      "a wrong PLAIN password",
      "sasl",
      () => ({ sasl: withUser("plain", wrong) }),
      refused("Invalid username or password"),
    ],
    [
      "a wrong SCRAM password",
      "sasl",
      () => ({ sasl: withUser("scram-sha-512", wrong) }),
      refused("invalid credentials with SASL mechanism SCRAM-SHA-512"),
    ],
    [
      "an expired token",
      "sasl",
      () => ({ sasl: { mechanism: "oauthbearer", token_file: "token" } }),
      refused("the token was not accepted (invalid_token)"),
    ],
    [
      "a sign-in that the listener does not take",
      "bootstrap",
      () => ({ sasl: withUser("plain", wrong) }),
      refused("it takes no SASL on this port"),
    ],
    [
      "a password's file that is not there",
      "sasl",
      () => ({ sasl: { mechanism: "plain", username: "weir", password_file: "none" } }),
      () => "cannot read the password_file none: ENOENT",
    ],
    [
      "a broker of another authority",
      "tls",
      () => ({ tls: { ca_file: stage.cluster.certificates.wrongCa } }),
      tlsFailed("unable to verify the first certificate"),
    ],
    [
      "a broker of another name",
      "tls",
      () => ({ tls: trusting({ server_name: "example.com" }) }),
      tlsFailed("Host: example.com. is not in the cert's altnames: DNS:localhost, IP Address:127.0.0.1"),
    ],
    [
      "a certificate of another authority",
      "mtls",
      () => ({ tls: holding(stage.cluster.certificates.stranger) }),
      untrusted,
    ],
    ["no certificate for mutual TLS", "mtls", () => ({ tls: trusting() }), untrusted],
  ])("ends with one line and no secret for %s", async (_case, listener, settings, line) => {
    const brokers = stage.cluster[listener];
    const entry = { name: "orders", contract: "numbers", from: "kafka:a", to: "kafka:b", dlq: "kafka:c" };
    const project = stage.project([{ entry }], { kafka: { brokers, ...settings() } }, { token: expired });
    const result = await runWeir(["run"], project);
    expect(complaintsOf(result)).toEqual([`route orders: ${line(brokers)}`]);
    expect(result.status).toBe(2);
    for (const secret of [SECRET, expired]) expect(result.stdout + result.stderr).not.toContain(secret);
  });

  test.each([
    ["no TLS where the broker wants it", "tls", {}, "TLS"],
    ["TLS where the broker has none", "bootstrap", { tls: true }, "TLS"],
    ["no sign-in where the broker wants one", "sasl", {}, "SASL"],
  ])(
    "hints at the cause for %s, though the broker only hangs up",
    async (_case, listener, settings, hint) => {
      const brokers = stage.cluster[listener];
      await expect(stage.sink("any", { connection: { brokers, ...settings } })).rejects.toMatchObject({
        retryable: true,
        message: `cannot reach the Kafka broker ${brokers}: it closed the connection. Does it expect other ${hint} settings?`,
      });
    },
  );

  test("names each missing permission at the start", async () => {
    const route = await stage.route();
    const kafka = { brokers: stage.cluster.sasl, sasl: withUser("plain", stage.cluster.users.limited) };
    const project = stage.project([route], { kafka });
    const grant = (resource, name, operation) =>
      stage.java.createAcls([{ user: "limited", resource, name, operations: [operation] }]);
    async function expectDenied(doing, code) {
      const result = await runWeir(["run", "--until-idle"], project);
      expect(complaintsOf(result)).toEqual([
        `route ${route.name}: cannot ${doing}: permission is denied (${code}_AUTHORIZATION_FAILED)`,
      ]);
      expect(result.status).toBe(2);
    }

    await expectDenied(`use the topic ${route.to}`, "TOPIC");
    await Promise.all([grant("topic", route.to, "write"), grant("topic", route.dlq, "describe")]);
    await expectDenied(`write to the topic ${route.dlq}`, "TOPIC");
    await Promise.all([grant("topic", route.dlq, "write"), grant("topic", route.from, "read")]);
    await expectDenied(`join the group ${route.group}`, "GROUP");
  });

  test("reads and replays dead letters over TLS and SASL, with the documented permissions", async () => {
    const { from, to, dlq, entry } = await stage.route({
      from: { records: quoted(2).map((value) => ({ value })) },
    });
    const as = (user) => {
      const kafka = { brokers: stage.cluster.sasltls, tls: trusting(), sasl: withUser("plain", user) };
      return repairStage({
        kafka,
        namespace: from,
        route: { from: entry.from, to: entry.to, dlq: entry.dlq },
      });
    };
    await as(stage.cluster.users.weir).run();
    const { add, queue } = as(stage.cluster.users.limited);
    add(COERCING);
    const grant = (name, ...operations) =>
      stage.java.createAcls([{ user: "limited", resource: "topic", name, operations }]);

    await expect(summarize(await queue())).rejects.toMatchObject({ code: "permission_denied" });
    await Promise.all([grant(dlq, "read"), grant(to, "write")]);
    expect(await summarize(await queue())).toMatchObject({
      total: 2,
      warnings: [expect.stringContaining("what was replayed is counted too")],
    });
    await expect(replay(await queue())).rejects.toThrow("lacks DescribeConfigs");
    await expect(replay(await queue(), { force: true })).rejects.toThrow(`${dlq}.replayed`);
    expect(await stage.numbersIn(to)).toEqual([]);
    await grant(`${dlq}.replayed`, "read", "write", "create");
    expect(await replay(await queue(), { force: true })).toMatchObject({ replayed: 2 });
    expect(await stage.numbersIn(to)).toEqual(range(2));
    expect(await summarize(await queue())).toMatchObject({ total: 0, warnings: [] });
  });

  test.each(["at-least-once", "exactly-once"])("waits out a withdrawn permission, %s", async (delivery) => {
    const route = await stage.route({}, { delivery });
    const prefixes = { topic: route.name, group: route.group, transactional_id: route.group };
    const grant = { user: "limited", prefixed: true, operations: ["read", "write"] };
    await stage.java.createAcls(
      Object.entries(prefixes).map(([resource, name]) => ({ ...grant, resource, name })),
    );
    const kafka = { brokers: stage.cluster.sasl, sasl: withUser("plain", stage.cluster.users.limited) };
    const weir = await startWeir([], stage.project([route], { kafka }));
    await weir.reaches("running");

    const denial = [
      { user: "limited", resource: "topic", name: route.to, operations: ["write"], deny: true },
    ];
    await stage.java.createAcls(denial);
    await stage.java.produce(route.from, valid(3));
    const where = delivery === "exactly-once" ? "in a transaction" : "partition 0";
    expect((await weir.reaches("halted")).cause).toBe(
      `cannot write to ${route.to} ${where}: permission is denied (TOPIC_AUTHORIZATION_FAILED)`,
    );
    await eventually(() => weir.metric("weir_delivery_errors_total")).toBeGreaterThan(1);
    await stage.java.deleteAcls(denial);
    await weir.reaches("running");
    await eventually(() => stage.numbersIn(route.to)).toEqual(range(3));
  });
}
