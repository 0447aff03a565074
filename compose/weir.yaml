# The routes of docker-compose.yml. An edit to `mode`, `paused` or a contract takes effect without a restart.
contracts: ../contracts
namespace: compose
kafka: { brokers: "${KAFKA_BROKERS}", create_topics: true }
rabbitmq: { url: "${AMQP_URL}" }
routes:
  - name: orders
    contract: orders@^1
    from: kafka:orders.raw
    to: kafka:orders.valid
    dlq: kafka:orders.dlq
    mode: enforce
  - name: orders-queue
    contract: orders@^1
    from: { address: "rabbitmq:orders.raw", declare: quorum }
    to: { address: "rabbitmq:orders.valid", declare: quorum }
    dlq: { address: "rabbitmq:orders.dlq", declare: quorum }
    mode: enforce
