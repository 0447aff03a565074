import { existsSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import { kafkaClient } from "../kafka-client/kafka-client.js";
import { describeService } from "../services/describe-service.js";
import { KAFKA_VERSION } from "../services/kafka/java.js";
import { javaMissing, startKafkaCluster } from "../services/kafka.js";
import { RABBITMQ_VERSION } from "../services/rabbitmq/install.js";
import { rabbitmqMissing, startRabbitmqNode } from "../services/rabbitmq.js";
import { rabbitmqClient } from "../transport/rabbitmq-client.js";
import { eventually, ROOT, spawnWeir, startWeir } from "../weir.js";
import { COMPOSE, composeConfig, mounted } from "./compose.js";

const read = (service, path) => readFileSync(mounted(service, path), "utf8");

describeService(COMPOSE.missing())("docker compose config", () => {
  test("has every service, with a pinned image and a health check, or Weir's own image", async () => {
    const { services } = await composeConfig();
    const { weir, traffic, ...others } = services;
    expect(Object.keys(others).sort()).toEqual([
      "grafana",
      "kafka",
      "prometheus",
      "rabbitmq",
      "schema-registry",
    ]);
    for (const { image, healthcheck } of Object.values(others)) {
      expect(image).toMatch(/:v?\d+\.\d+\.\d+(-management)?$/);
      expect(healthcheck.test[0]).toBe("CMD");
    }
    for (const own of [weir, traffic]) {
      expect(own).toMatchObject({
        build: { context: posix.resolve(ROOT) },
        read_only: true,
        tmpfs: ["/tmp"],
      });
      expect(own).not.toHaveProperty("image");
    }
    expect(others.kafka.image).toBe(`apache/kafka:${KAFKA_VERSION}`);
    expect(others.rabbitmq.image).toBe(`rabbitmq:${RABBITMQ_VERSION}-management`);
  });

  test("publishes ports on loopback only", async () => {
    const ports = Object.values((await composeConfig()).services).flatMap(({ ports = [] }) => ports);
    expect(ports.map(({ host_ip, published }) => `${host_ip}:${published}`).sort()).toEqual(
      [15672, 3000, 5672, 8081, 9090, 9092, 9464].map((port) => `127.0.0.1:${port}`),
    );
  });

  test("leaves the ports to the engine in the test that needs one, still on loopback", async () => {
    const { services } = await composeConfig("test/deploy/any-ports.yml");
    const ports = Object.values(services).flatMap(({ ports = [] }) => ports);
    expect(ports.map(({ host_ip, published }) => [host_ip, published])).toEqual(
      Array(4).fill(["127.0.0.1", undefined]),
    );
  });

  // For a source that is missing, Docker mounts an empty folder and says nothing.
  test("mounts only files that exist, read-only", async () => {
    const volumes = Object.values((await composeConfig()).services).flatMap(({ volumes = [] }) => volumes);
    expect(volumes.length).toBeGreaterThan(0);
    expect(volumes.filter(({ source, read_only }) => !read_only || !existsSync(source))).toEqual([]);
  });

  test("gives each service the address that the other listens on", async () => {
    const { kafka, rabbitmq, weir, traffic, prometheus, grafana, ...rest } = (await composeConfig()).services;
    const { KAFKA_BROKERS, AMQP_URL } = weir.environment;
    expect(kafka.environment.KAFKA_ADVERTISED_LISTENERS).toBe(
      `HOST://127.0.0.1:9092,INTERNAL://${KAFKA_BROKERS}`,
    );
    expect(rest["schema-registry"].environment.SCHEMA_REGISTRY_KAFKASTORE_BOOTSTRAP_SERVERS).toBe(
      `PLAINTEXT://${KAFKA_BROKERS}`,
    );
    const { RABBITMQ_DEFAULT_USER: user, RABBITMQ_DEFAULT_PASS: password } = rabbitmq.environment;
    expect(AMQP_URL).toBe(`amqp://${user}:${password}@rabbitmq:5672`);
    expect(traffic.environment).toEqual({ WEIR_BROKERS: KAFKA_BROKERS, WEIR_AMQP_URL: AMQP_URL });

    const configPath = weir.command.at(-1);
    const contracts = posix.join(posix.dirname(configPath), parse(read(weir, configPath)).contracts);
    expect(mounted(weir, contracts)).toBe(join(ROOT, "contracts"));

    const { scrape_configs, rule_files } = parse(read(prometheus, "/etc/prometheus/prometheus.yml"));
    expect(scrape_configs[0].static_configs[0].targets).toEqual([`weir:${weir.ports[0].target}`]);
    expect(mounted(prometheus, `/etc/prometheus/${rule_files}`)).toBe(
      join(ROOT, "helm/weir/files/alert-rules.yaml"),
    );
    const provisioned = (file) => parse(read(grafana, `/etc/grafana/provisioning/${file}`));
    expect(provisioned("datasources/prometheus.yaml").datasources[0].url).toBe(
      `http://prometheus:${prometheus.ports[0].target}`,
    );
    const home = grafana.environment.GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH;
    expect(provisioned("dashboards/weir.yaml").providers[0].options.path).toBe(posix.dirname(home));
    expect(mounted(grafana, home)).toBe(join(ROOT, "helm/weir/files/dashboard.json"));
  });
});

/** The broker settings among the image's variables, but for where it listens and stores. */
function kafkaSettings({ environment }) {
  const portable = Object.entries(environment).filter(([name]) => !/LISTENER|VOTERS|NODE_ID|DIRS/.test(name));
  return Object.fromEntries(
    portable.map(([name, value]) => [name.slice("KAFKA_".length).toLowerCase().replaceAll("_", "."), value]),
  );
}

function rabbitmqSettings(service) {
  const lines = read(service, service.volumes[0].target).matchAll(/^([\w.]+) = (.*)$/gm);
  return Object.fromEntries([...lines].map(([, name, value]) => [name, value]));
}

const brokersMissing = COMPOSE.missing() ?? rabbitmqMissing() ?? (await javaMissing());

describeService(brokersMissing)("compose's Weir and generator, as plain processes", () => {
  test("sort drifting orders on both brokers, and lose none", async () => {
    const { services } = await composeConfig();
    const stoppedAtEnd = (started) => {
      onTestFinished(started.stop);
      return started;
    };
    const [kafka, rabbitmq] = await Promise.all([
      startKafkaCluster({ properties: kafkaSettings(services.kafka) }).then(stoppedAtEnd),
      startRabbitmqNode({ settings: rabbitmqSettings(services.rabbitmq) }).then(stoppedAtEnd),
    ]);
    const { KAFKA_BROKERS, AMQP_URL } = services.weir.environment;
    const local = { [KAFKA_BROKERS]: kafka.bootstrap, [AMQP_URL]: rabbitmq.url };
    const envOf = ({ environment }) =>
      Object.fromEntries(Object.entries(environment).map(([name, value]) => [name, local[value]]));

    const args = services.weir.command
      .slice(1)
      .map((word) => (word.startsWith("/") ? mounted(services.weir, word) : word));
    const weir = await startWeir(args, { env: envOf(services.weir) });
    for (const route of ["orders", "orders-queue"]) await weir.reaches("running", route);

    // Only the pace differs: the last of a repeated flag counts.
    const quicker = ["--rate", "200", "--phase-seconds", "0.4"];
    const traffic = spawnWeir([...services.traffic.command, ...quicker], { env: envOf(services.traffic) });
    await eventually(() => expect(traffic.stderr).toMatch(/kafka:orders.raw: The release is rolled back/));
    await eventually(() => expect(traffic.stderr).toMatch(/rabbitmq:orders.raw: The release is rolled back/));
    const { status, stderr } = await traffic.stop();
    expect(status).toBe(0);

    const java = await kafkaClient(kafka.bootstrap);
    onTestFinished(java.close);
    const readers = {
      kafka: async (topic) => (await java.consume(topic)).map(({ value }) => `${value}`),
      rabbitmq: rabbitmqClient(rabbitmq.url).drainTexts,
    };
    for (const [route, system] of Object.entries({ orders: "kafka", "orders-queue": "rabbitmq" })) {
      const sent = Number(new RegExp(`^${system}:orders.raw: sent (\\d+), refused 0$`, "m").exec(stderr)[1]);
      await eventually(async () => expect(await weir.metric("weir_messages_total", { route })).toBe(sent));
      const [valid, dead] = [await readers[system]("orders.valid"), await readers[system]("orders.dlq")];
      expect(valid.length + dead.length).toBe(sent);
      const faults = dead.flatMap((letter) =>
        JSON.parse(letter).errors.map(({ path, code }) => `${path} ${code}`),
      );
      expect(faults).toEqual(expect.arrayContaining(["amount type", "created_at required"]));
    }

    expect(await java.endOffsets("orders.raw")).toHaveLength(3);
    const [{ pattern, definition }] = await rabbitmq.api("GET", "operator-policies");
    expect(definition).toEqual({ "max-length": 10_000 });
    expect(["orders.raw", "orders.valid", "orders.dlq"].filter((name) => name.match(pattern))).toEqual([
      "orders.valid",
      "orders.dlq",
    ]);
  });
});
