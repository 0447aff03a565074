# All that ODCS can say, and nothing that it cannot.
name: parcels
version: 2.1.0
status: deprecated
sunset: 2999-01-01
description: "A parcel: on its way."
owner: { team: shipping, contact: shipping@example.com }
stewards: [logistics]
domain: fulfilment
tags: [parcels, "yes"]
documentation: https://wiki.example.com/parcels
service_levels: { retention: 30 days }
schema:
  type: object
  required: [id, weight, sent_at, size, stops]
  properties:
    id: { type: string, format: uuid }
    code: { type: [string, "null"], pattern: "(?i)^p\\d+$", minLength: 2, maxLength: 4 }
    weight: { type: number, format: float, exclusiveMinimum: 0, maximum: 30, multipleOf: 0.5 }
    serial: { type: [integer, "null"], format: int64, maximum: 9007199254740993 }
    sent_at: { type: string, format: date-time }
    scanned_at: { type: [integer, "null"], format: timestamp-millis }
    due: { type: [string, "null"], format: date }
    slot: { type: [string, "null"], format: time }
    size: { enum: [S, "no", "1.10", "it's"] }
    signed: { type: [boolean, "null"] }
    note: {}
    to: { anyOf: [{ $ref: "#/$defs/Address" }, { type: "null" }] }
    stops: { type: array, minItems: 1, maxItems: 3, uniqueItems: true, items: { $ref: "#/$defs/Address" } }
    grid: { type: [array, "null"], items: { type: array, items: { enum: [0, 1, null] } } }
  $defs:
    Address:
      type: object
      required: [city, floor]
      maxProperties: 3
      properties:
        city: { type: string, pii: true, description: Where it is. }
        floor: { type: [integer, "null"], minimum: -1 }
        kind: { enum: [home, work, null] }
rules:
  - { name: scanned_later, sql: scanned_at >= sent_at, description: A scan follows the sending. }
  - { name: small_is_light, cel: 'message.size != "S" || message.weight < 10', message: too heavy for S }
  - { name: due_given, sql: due IS NOT NULL, severity: warning, mostly: 0.9 }
quality:
  freshness: { field: sent_at, max_age: 90s }
  max_silence: 2h
  duplicates: { key: [id, to.city], max_rate: 0.007 }
