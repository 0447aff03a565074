weir: 1
name: shipments
version: 1.0.0
description: The state of a parcel, sent again whenever it changes.
owner: { team: fulfilment, contact: fulfilment@example.com }
producers: [{ name: warehouse-service, team: fulfilment }]
consumers: [{ name: notifications, fields: [order_id, status, tracking_number] }]
lineage: { sources: [warehouse-service], destinations: ["kafka:shipments.valid"] }
service_levels: { freshness: Within 5 minutes of the scan, retention: 90 days }
tags: [logistics]
duplicate_keys: reject

schema:
  type: object
  required: [shipment_id, order_id, status, address, weight_kg]
  properties:
    shipment_id: { type: string, pattern: "^SHP-[0-9]{8}$" }
    order_id: { type: string, format: uuid }
    status: { enum: [created, shipped, delivered] }
    address:
      type: object
      pii: true
      required: [street, postcode, country]
      properties:
        street: { type: string }
        postcode: { type: string }
        country: { enum: [DE, FR, NO, SE, US] }
    weight_kg: { type: number, exclusiveMinimum: 0 }
    tracking_number: { type: [string, "null"] }
    shipped_at: { type: string, format: date-time }
    delivered_at: { type: string, format: date-time }

lifecycle:
  state_field: status
  id_field: shipment_id
  states:
    created: { optional: [weight_kg] }
    shipped: { required: [tracking_number, shipped_at] }
    delivered: { required: [tracking_number, shipped_at, delivered_at] }

rules:
  - name: delivered_after_shipping
    sql: delivered_at >= shipped_at

examples:
  valid:
    - shipment_id: SHP-00012345
      order_id: 3f0e0c52-6f5b-4c55-9d0e-0f6f3b1c2a11
      status: created
      address: { street: 1 Example Street, postcode: "0150", country: NO }
  invalid:
    - shipment_id: SHP-00012345
      order_id: 3f0e0c52-6f5b-4c55-9d0e-0f6f3b1c2a11
      status: shipped
      weight_kg: 0.4
      address: { street: 1 Example Street, postcode: "0150", country: NO }
