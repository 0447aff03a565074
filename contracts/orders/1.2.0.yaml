weir: 1
name: orders
version: 1.2.0
status: active
description: An order that a customer has placed and paid for.
owner: { team: checkout, contact: checkout@example.com }
consumers: [analytics, { name: billing, fields: [order_id, amount, currency, refund] }]
compatibility: backward

schema:
  type: object
  required: [order_id, amount, currency, created_at]
  properties:
    order_id: { type: string, format: uuid }
    email: { type: string, format: email, pii: true }
    amount: { type: number }
    currency: { enum: [EUR, USD], coercion: coerce_to_uppercase }
    created_at: { type: string, format: date-time }
    refund: { type: number }
    items:
      type: array
      items:
        type: object
        required: [sku, quantity, price]
        properties:
          sku: { type: string, minLength: 1 }
          quantity: { type: integer, minimum: 1 }
          price: { type: number, minimum: 0 }

rules:
  - name: amount_not_negative
    sql: amount >= 0
  - name: refund_within_amount
    cel: "!has(message.refund) || message.refund <= message.amount"
  - name: email_given
    description: Without an address, no receipt can be sent.
    sql: email IS NOT NULL
    severity: warning
    mostly: 0.95

quality:
  window: 5m
  min_messages: 100
  max_violation_rate: 0.01
  min_score: 95
  min_completeness: 0.98
  freshness: { field: created_at, max_age: 15m }
  max_silence: 10m
  on_breach: alert

examples:
  valid:
    - order_id: 3f0e0c52-6f5b-4c55-9d0e-0f6f3b1c2a11
      email: buyer@example.com
      amount: 19.99
      currency: EUR
      created_at: "2026-01-05T10:00:00Z"
      items: [{ sku: MUG-BLUE, quantity: 1, price: 19.99 }]
  invalid:
    - { order_id: 7 }
    - order_id: 3f0e0c52-6f5b-4c55-9d0e-0f6f3b1c2a11
      amount: 19.99
      refund: 25
      currency: EUR
      created_at: "2026-01-05T10:00:00Z"
