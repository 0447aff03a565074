weir: 1
name: page-views
version: 1.0.0
description: One page shown to one visitor.
owner: { team: web, contact: web@example.com }
consumers: [analytics]
strict: true

fields:
  view_id: uuid
  visitor_id: string | integer
  url: uri
  referrer: uri?
  viewed_at: date-time
  load_ms: integer?
  ip?: { $schema: { type: string, pii: true } }
  device: { platform: { $schema: { enum: [ios, android, web] } }, os_version: string? }
  experiments?: [{ name: string, variant: string }]

rules:
  - name: load_time_plausible
    sql: load_ms BETWEEN 0 AND 60000
    severity: warning

examples:
  valid:
    - view_id: 9b2f7c1e-52d4-4a0b-8f43-6d1f0a7e5c20
      visitor_id: 48151
      url: https://shop.example.com/mugs
      referrer: null
      viewed_at: "2026-01-05T09:58:12Z"
      device: { platform: web }
  invalid:
    - view_id: 9b2f7c1e-52d4-4a0b-8f43-6d1f0a7e5c20
      visitor_id: 48151
      url: https://shop.example.com/mugs
      viewed_at: "2026-01-05T09:58:12Z"
      device: { platform: web, jailbroken: true }
