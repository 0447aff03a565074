weir: 1
name: orders
version: 1.1.0
status: deprecated
description: An order that a customer has placed and paid for.
owner: { team: checkout, contact: checkout@example.com }
consumers: [analytics, { name: billing, fields: [order_id, amount, currency] }]

schema:
  type: object
  required: [order_id, amount, currency, created_at]
  properties:
    order_id: { type: string, format: uuid }
    email: { type: string, format: email, pii: true }
    amount: { type: number }
    currency: { enum: [EUR, USD] }
    created_at: { type: string, format: date-time }

rules:
  - name: amount_not_negative
    sql: amount >= 0

examples:
  valid:
    - order_id: 3f0e0c52-6f5b-4c55-9d0e-0f6f3b1c2a11
      amount: 19.99
      currency: EUR
      created_at: "2026-01-05T10:00:00Z"
  invalid:
    - { order_id: 7 }
