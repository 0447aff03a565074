# Laid over docker-compose.yml by docker.test.ts: the engine picks each port.
services:
  kafka:
    ports: !reset []
  rabbitmq:
    ports: !reset []
  schema-registry:
    ports: !override ["127.0.0.1::8081"]
  weir:
    ports: !override ["127.0.0.1::9464"]
  prometheus:
    ports: !override ["127.0.0.1::9090"]
  grafana:
    ports: !override ["127.0.0.1::3000"]
