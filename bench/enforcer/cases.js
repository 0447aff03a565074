import { execFileSync } from "node:child_process";
import { createRequire } from "node:module";
import { orders } from "../harness/messages.js";
import { path } from "../harness/peers.js";

const require = createRequire(import.meta.url);

const closed = (properties, required = Object.keys(properties)) => ({
  type: "object",
  properties,
  required,
  additionalProperties: false,
});

const ORDER = closed({
  order_id: { type: "string", format: "uuid" },
  email: { type: "string", format: "email" },
  created_at: { type: "string", format: "date-time" },
  currency: { enum: ["EUR", "USD", "GBP"] },
  amount: { type: "number", minimum: 0 },
  items: {
    type: "array",
    minItems: 1,
    items: closed({
      sku: { type: "string", pattern: "^[A-Z]{3}-[0-9]+$" },
      name: { type: "string", minLength: 1, maxLength: 80 },
      quantity: { type: "integer", minimum: 1 },
    }),
  },
});

const order = (n) => ({
  order_id: `3f0e0c52-6f5b-4c55-9d0e-${String(n).padStart(12, "0")}`,
  email: `buyer${n}@example.com`,
  created_at: "2026-01-05T10:00:00Z",
  currency: n % 2 ? "EUR" : "USD",
  amount: n + 0.99,
  items: Array.from({ length: 1 + (n % 5) }, (_, i) => ({
    sku: `ABC-${n + i}`,
    name: "Tea",
    quantity: i + 1,
  })),
});

const EVENTS = {
  oneOf: Array.from({ length: 10 }, (_, kind) =>
    closed({ kind: { const: `kind${kind}` }, id: { type: "integer" }, [`field${kind}`]: { type: "string" } }),
  ),
};
const event = (n) => ({ kind: `kind${n % 10}`, id: n, [`field${n % 10}`]: "x" });

const many = (make) => JSON.parse(JSON.stringify(Array.from({ length: 1000 }, (_, n) => make(n))));
const withoutClosing = JSON.parse(
  JSON.stringify(ORDER, (key, value) => (key === "additionalProperties" ? undefined : value)),
);

const pageView = (n) => ({
  view_id: order(n).order_id,
  visitor_id: n % 2 ? n : `visitor-${n}`,
  url: `https://shop.example.com/mugs/${n}?from=search`,
  referrer: n % 3 ? "https://search.example.com/" : null,
  viewed_at: "2026-01-05T09:58:12Z",
  load_ms: n,
  device: { platform: ["ios", "android", "web"][n % 3], os_version: "17.4" },
  ...(n % 4 === 0 && { experiments: [{ name: "checkout", variant: "b" }] }),
});

const shipment = (n) => ({
  shipment_id: `SHP-${String(n).padStart(8, "0")}`,
  order_id: order(n).order_id,
  status: ["created", "shipped", "delivered"][n % 3],
  address: { street: `${n} Example Street`, postcode: "0150", country: "NO" },
  weight_kg: 0.4 + n,
  ...(n % 3 > 0 && { tracking_number: `TRACK${n}`, shipped_at: "2026-01-05T10:00:00Z" }),
  ...(n % 3 > 1 && { delivered_at: "2026-01-07T10:00:00Z" }),
});

/** Every side gets the contract as `weir export` writes it: with `strict` and the lifecycle, and without rules. */
function example(name, version, messages) {
  const file = path(`../../contracts/${name}/${version}.yaml`);
  const words = [path("../../dist/bin/weir.js"), "export", file, "--as", "json-schema"];
  const schema = JSON.parse(execFileSync(process.execPath, words, { stdio: ["ignore", "pipe", "ignore"] }));
  return { title: `\`${name}\``, example: name, file, forAll: true, groups: [{ schema, messages }] };
}

/** One schema for each event, with the definitions that it reaches. Some of GitHub's examples break theirs. */
function webhooks() {
  const document = require("@octokit/webhooks-schemas/schema.json");
  const { definitions: all } = document;
  const $schema = "http://json-schema.org/draft-07/schema#";
  function reach(name, definitions = {}) {
    if (name in definitions) return definitions;
    definitions[name] = all[name];
    for (const [, other] of JSON.stringify(all[name]).matchAll(/"#\/definitions\/([^"/]+)/g))
      reach(other, definitions);
    return definitions;
  }
  const groups = require("@octokit/webhooks-examples").map(({ name, examples }) => {
    const event = [`${name}_event`, `${name}$event`].find((key) => key in all);
    const schema = { $ref: `github.json#/definitions/${event}` };
    return { schema, whole: { ...all[event], $schema, definitions: reach(event) }, messages: examples };
  });
  return { schemas: { "github.json": document }, groups };
}

/**
 * A case is `{ title, groups: [{ schema, messages }] }`. Only one that is `forAll` goes to more than Weir and Ajv.
 * `keepValid` drops a case's invalid messages.
 */
export function enforcerCases(keepValid) {
  const one = (schema, messages) => ({ groups: [{ schema, messages }] });
  const valid = orders({ bytes: 400, badPercent: 0 }).map(({ value }) => JSON.parse(value));
  const broken = many((n) => ({ ...order(n), amount: "free", currency: "XXX" }));
  const github = webhooks();
  return [
    example("orders", "1.2.0", valid.slice(0, 1000)),
    example("page-views", "1.0.0", many(pageView)),
    example("shipments", "1.0.0", many(shipment)),
    keepValid({ title: "GitHub's webhooks", forAll: true, ...github }),
    keepValid({ title: "GitHub's webhooks, formats off", noFormats: true, ...github }),
    { title: "a closed order", ...one(ORDER, many(order)) },
    { title: "the same, formats off", noFormats: true, ...one(ORDER, many(order)) },
    { title: "the same, by `strict`", strictSchema: withoutClosing, ...one(ORDER, many(order)) },
    { title: "a `oneOf` of 10 tagged branches", ...one(EVENTS, many(event)) },
    { title: "invalid orders, two faults each", invalid: true, ...one(ORDER, broken) },
  ];
}
