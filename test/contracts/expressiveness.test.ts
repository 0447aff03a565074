// Contracts as data teams commonly write them: parties, delivery, lineage, service levels and quality checks.
import { expect, it } from "vitest";
import { loadCatalog } from "../../src/catalog/load-catalog.js";
import { folderWith } from "./folder.js";

const ID = "3f0e0c52-6f5b-4c55-9d0e-0f6f3b1c2a11";
const NOW = Date.parse("2026-01-05T10:00:00Z");
const FUTURE = Date.parse("2999-01-01T00:00:00Z");

/** Each case is a contract, a good message, changes to it with what they must break, and what the model keeps. */
const CASES = {
  "sessions, with a producer, an interface and a completeness threshold": {
    text: `version: "1.0"
producers: mobile
consumers: [analytics, models]
x-interface: { protocol: pubsub, topic: sessions }
service_levels: { freshness: 15 minutes after started_at }
fields:
  user_id: uuid
  started_at: timestamp-millis
  kind: { $schema: { enum: [LOGIN, LOGOUT, PURCHASE] } }
  revenue?: { $schema: { type: number, minimum: 0, default: null } }
rules: [{ name: has_user, sql: user_id IS NOT NULL, mostly: 0.995 }]
quality: { freshness: { field: started_at, max_age: 15m } }`,
    good: { user_id: ID, started_at: NOW, kind: "LOGIN", revenue: null },
    breaks: [[{ user_id: "7", kind: "NAP", revenue: -1 }, ["format", "enum", "minimum"]]],
    keeps: {
      version: "1.0.0",
      governance: { producers: [{ name: "mobile" }], consumers: [{ name: "analytics" }, { name: "models" }] },
      custom: { "x-interface": { protocol: "pubsub" } },
      rules: [{ mostly: 0.995 }],
    },
  },
  "sales, with decimals, line items and assertions of two severities": {
    text: `service_levels: { availability: 99.9% }
x-interface: { kafka: sales, registry: "https://registry.example.com" }
fields:
  customer_id: int32
  total: { $schema: { type: number, multipleOf: 0.01, exclusiveMaximum: 1e8 } }
  placed_at: timestamp-millis
  lines: [{ sku: string, quantity: int32, price: number }]
rules:
  - { name: not_negative, sql: total >= 0, severity: error }
  - { name: not_future, sql: placed_at <= CURRENT_TIMESTAMP(), severity: warning }`,
    good: { customer_id: 1, total: 19.99, placed_at: NOW, lines: [{ sku: "a", quantity: 1, price: 19.99 }] },
    breaks: [
      [{ total: 1.001 }, ["multipleOf"]],
      [{ total: -1, placed_at: FUTURE }, ["not_negative", "not_future"]],
    ],
    keeps: { governance: { service_levels: { availability: "99.9%" } } },
  },
  "events, with a nested record, a map of mixed values and documentation": {
    text: `description: What a user did.
domain: analytics
tags: [clickstream]
documentation: https://wiki.example.com/events
stewards: { name: data-product, contact: data@example.com }
fields:
  user_id: int64
  device: { platform: { $schema: { enum: [IOS, WEB] } }, os: string? }
  extras?: { $schema: { type: object, additionalProperties: { type: [string, number, boolean] } } }`,
    good: { user_id: 1, device: { platform: "WEB" }, extras: { a: 1, b: "x" } },
    breaks: [[{ device: {}, extras: { a: [] } }, ["required", "type"]]],
    keeps: {
      governance: {
        documentation: ["https://wiki.example.com/events"],
        stewards: [{ contact: "data@example.com" }],
        tags: ["clickstream"],
      },
    },
  },
  "activity, with lineage, retention, test data and conditional checks": {
    text: `x-id: activity-prod
status: active
owner: { team: product-analytics, contact: analytics@example.com }
producers: [{ name: event-service, team: backend, repository: example.com/event-service }]
lineage:
  sources: [app, web]
  jobs: dags/ingest.py
  destinations: ["kafka://activity", "gcs://lake/dt={{ ds }}/"]
service_levels: { retention_days: 90 }
x-testing: { samples: "gs://tests/activity.json" }
fields: { id: uuid, name: string, at: timestamp-millis, amount: number?, page: uri? }
rules:
  - name: plausible_time
    sql: at <= CURRENT_TIMESTAMP() AND at >= '2020-01-01'
    severity: warning
  - name: purchase_has_amount
    description: Consistency
    sql: CASE WHEN name = 'purchase' THEN amount IS NOT NULL ELSE true END`,
    good: { id: ID, name: "login", at: NOW },
    breaks: [[{ name: "purchase", at: 0 }, ["plausible_time", "purchase_has_amount"]]],
    keeps: {
      governance: {
        lineage: { jobs: ["dags/ingest.py"] },
        producers: [{ team: "backend" }],
        service_levels: { retention_days: 90 },
      },
      custom: { "x-id": "activity-prod" },
    },
  },
  "a model whose total must match its lines": {
    text: `fields:
  total: number
  lines: [{ quantity: { $schema: { type: integer, exclusiveMinimum: 0 } }, price: number }]
rules: [{ name: adds_up, sql: "ABS(total - SUM(lines.quantity * lines.price)) <= 0.01" }]`,
    good: { total: 0.3, lines: [{ quantity: 3, price: 0.1 }] },
    breaks: [[{ total: 1 }, ["adds_up"]]],
    keeps: {},
  },
  "a model with a default, a list that is not empty and a date that is not in the future": {
    text: `defaults: apply
fields:
  day: date
  lines: { $schema: { type: array, minItems: 1, items: { type: string } } }
  express?: { $schema: { type: boolean, default: false } }
rules: [{ name: not_future, sql: day <= CURRENT_DATE }]`,
    good: { day: "2026-01-05", lines: ["a"] },
    breaks: [[{ day: "2999-01-01", lines: [] }, ["minItems", "not_future"]]],
    keeps: { options: { defaults: "apply" } },
  },
  "a table's columns, one of them being replaced": {
    text: `status: deprecated
sunset: 2027-01-31
compatibility: backward
fields:
  clicked_at: date-time
  page_url: { $schema: { type: string, deprecated: true } }
  url: string?
  duration_ms: int64?`,
    good: { clicked_at: "2026-01-05T10:00:00Z", page_url: "/" },
    warns: ["deprecated"],
    breaks: [[{ page_url: null }, ["type"]]],
    keeps: { sunset: "2027-01-31" },
  },
  "an OpenAPI description of a topic, as it is": {
    text: `openapi: 3.0.0
info: { title: Stream, version: 2.1.0, owner: growth@example.com }
servers: [{ url: "kafka://broker.example.com" }]
paths:
  /topics/events:
    post: { requestBody: { content: { application/avro: { schema: { $ref: "#/components/schemas/Event" } } } } }
components:
  schemas:
    Event:
      type: object
      required: [at]
      properties:
        at: { type: integer, format: int64 }
        properties: { type: object, additionalProperties: true }
      x-data-quality: { completeness_threshold: 99.9% }`,
    good: { at: NOW, properties: { a: 1 } },
    breaks: [[{ at: "now", properties: 1 }, ["type", "type"]]],
    keeps: { name: "Event", version: "2.1.0" },
  },
  "a draft 7 schema with a version, as it is": {
    text: `{ "$schema": "http://json-schema.org/draft-07/schema#", "title": "Sales", "version": "1.0", "type": "object",
      "properties": { "id": { "pattern": "^S-[0-9]{4}$" }, "day": { "format": "date" }, "region": { "enum": ["NA", "EMEA"] } } }`,
    good: { id: "S-0001", day: "2026-01-05", region: "NA" },
    breaks: [[{ id: "1", day: "2026-02-30" }, ["pattern", "format"]]],
    keeps: { version: "1.0.0" },
  },
};

it.each(Object.entries(CASES))("expresses %s", async (_, { text, good, warns = [], breaks, keeps }) => {
  const [contract] = (await loadCatalog(folderWith({ "data.yaml": text }))).contracts;
  const broken = (value) => contract.judge(value).findings.map(({ rule, code }) => rule ?? code);
  expect(broken(good)).toEqual(warns);
  for (const [changes, expected] of breaks) expect(broken({ ...good, ...changes })).toEqual(expected);
  expect(contract.definition).toMatchObject(keeps);
});
