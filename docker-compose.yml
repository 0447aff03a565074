# A playground for development. Nothing in it is secured, so every port is published on loopback only.
name: weir

x-weir: &weir
  build: .
  read_only: true
  # A run keeps its records here until it uploads them to S3.
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: on-failure

x-checks: &checks
  interval: 5s
  timeout: 5s
  retries: 5
  start_period: 2m

x-amqp-url: &amqp-url amqp://weir:weir@rabbitmq:5672

services:
  kafka:
    image: apache/kafka:4.1.1
    ports: ["127.0.0.1:9092:9092"]
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      # A client is told to come back to the address that its listener advertises, so each side has its own.
      KAFKA_LISTENERS: HOST://:9092,INTERNAL://:19092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: HOST://127.0.0.1:9092,INTERNAL://kafka:19092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: HOST:PLAINTEXT,INTERNAL:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INTERNAL
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: 0
      KAFKA_NUM_PARTITIONS: 3
      # The generator never stops, and must not fill the disk.
      KAFKA_LOG_RETENTION_BYTES: 104857600
      KAFKA_LOG_SEGMENT_BYTES: 16777216
    healthcheck:
      <<: *checks
      test: [CMD, /opt/kafka/bin/kafka-broker-api-versions.sh, --bootstrap-server, "kafka:19092"]
      interval: 10s
      timeout: 30s

  rabbitmq:
    image: rabbitmq:4.2.5-management
    hostname: rabbitmq
    ports: ["127.0.0.1:5672:5672", "127.0.0.1:15672:15672"]
    environment:
      RABBITMQ_DEFAULT_USER: weir
      RABBITMQ_DEFAULT_PASS: weir
    volumes:
      - ./compose/rabbitmq.conf:/etc/rabbitmq/conf.d/20-weir.conf:ro
    healthcheck:
      <<: *checks
      # rabbitmq-diagnostics runs as root, and if it is first to write the Erlang cookie, the server cannot start.
      test: [CMD, bash, -c, "exec 3<>/dev/tcp/127.0.0.1/5672"]

  schema-registry:
    image: confluentinc/cp-schema-registry:8.1.0
    ports: ["127.0.0.1:8081:8081"]
    environment:
      SCHEMA_REGISTRY_HOST_NAME: schema-registry
      SCHEMA_REGISTRY_LISTENERS: http://0.0.0.0:8081
      SCHEMA_REGISTRY_KAFKASTORE_BOOTSTRAP_SERVERS: PLAINTEXT://kafka:19092
    depends_on:
      kafka: { condition: service_healthy }
    healthcheck:
      <<: *checks
      # Not every release of this image has curl.
      test: [CMD, bash, -c, "exec 3<>/dev/tcp/127.0.0.1/8081"]

  # Its health check is the image's own.
  weir:
    <<: *weir
    command: [run, --config, /weir/compose/weir.yaml]
    ports: ["127.0.0.1:9464:9464"]
    environment:
      KAFKA_BROKERS: kafka:19092
      AMQP_URL: *amqp-url
      # The console's password. It has no default, since any web site that knew it could use the console.
      WEIR_API_TOKEN: ${WEIR_API_TOKEN:-}
    # Folders, because a mounted file keeps its old content when an editor replaces it.
    volumes:
      - ./compose:/weir/compose:ro
      - ./contracts:/weir/contracts:ro
    stop_grace_period: 30s
    depends_on:
      kafka: { condition: service_healthy }
      rabbitmq: { condition: service_healthy }

  traffic:
    <<: *weir
    command:
      [demo, --to, "kafka:orders.raw", --to, "rabbitmq:orders.raw", --rate, "20", --phase-seconds, "420"]
    environment:
      WEIR_BROKERS: kafka:19092
      WEIR_AMQP_URL: *amqp-url
    depends_on:
      weir: { condition: service_healthy }
    healthcheck: { disable: true }

  prometheus:
    image: prom/prometheus:v3.5.0
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - ./compose/prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ./helm/weir/files/alert-rules.yaml:/etc/prometheus/alert-rules.yaml:ro
    healthcheck:
      <<: *checks
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:9090/-/ready"]

  grafana:
    image: grafana/grafana:12.3.1
    ports: ["127.0.0.1:3000:3000"]
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_AUTH_ANONYMOUS_ORG_ROLE: Viewer
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /var/lib/grafana/dashboards/weir.json
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_PLUGINS_PREINSTALL_DISABLED: "true"
    volumes:
      - ./compose/grafana:/etc/grafana/provisioning:ro
      - ./helm/weir/files/dashboard.json:/var/lib/grafana/dashboards/weir.json:ro
    depends_on:
      prometheus: { condition: service_healthy }
    healthcheck:
      <<: *checks
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:3000/api/health"]
