replicas: 2

weir:
  sidecar: true
  image:
    repository: ""
  envFrom:
    # Holds KAFKA_BROKERS.
    - secretRef: { name: kafka }
  config:
    kafka: { brokers: "${KAFKA_BROKERS}" }
    routes:
      - name: orders
        contract: orders@^1
        from: kafka:orders.raw
        to: http://127.0.0.1:8080/orders
        dlq: kafka:orders.dlq
  contracts:
    orders: |
      name: orders
      version: 1.0.0
      owner: { team: checkout }
      fields:
        order_id: uuid
        amount: number
      rules:
        - name: amount_not_negative
          sql: amount >= 0
