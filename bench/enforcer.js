// `npm run bench:enforcer`: the enforcer beside Ajv, on the same parsed messages, in one process.
import { createRequire } from "node:module";
import { cpus } from "node:os";
import Ajv from "ajv";
import Ajv2020 from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import { compileSchema } from "../dist/enforcer/index.js";

const require = createRequire(import.meta.url);
const ROUNDS = 9;
const ROUND_MS = 100;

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

function ajvOf(Draft, options) {
  return addFormats(new Draft({ strict: false, ...options }));
}

/** Each case gives the two sides' checks, already paired with their messages. */
function plainCase(schema, messages, { weir = {}, ajv = {}, ajvSchema = schema } = {}) {
  const { check } = compileSchema(schema, weir);
  const validate = ajvOf(Ajv2020, ajv).compile(ajvSchema);
  return messages.map((message) => ({ message, check, validate }));
}

function webhooks(formats) {
  const document = require("@octokit/webhooks-schemas/schema.json");
  const ajv = ajvOf(Ajv, { validateFormats: formats === "assert" }).addSchema(document, "github.json");
  const took = { weir: 0, ajv: 0 };
  const timed = (side, work) => {
    const start = performance.now();
    const result = work();
    took[side] += performance.now() - start;
    return result;
  };
  const cases = require("@octokit/webhooks-examples").flatMap(({ name, examples }) => {
    const definition = [`${name}_event`, `${name}$event`].find((key) => key in document.definitions);
    const schema = { $ref: `github.json#/definitions/${definition}` };
    const { check } = timed("weir", () =>
      compileSchema(schema, { schemas: { "github.json": document }, formats }),
    );
    const validate = timed("ajv", () => ajv.compile(schema));
    // Both sides finish their work at the first message.
    timed("weir", () => check(examples[0]));
    timed("ajv", () => validate(examples[0]));
    const valid = examples.filter((message) => validate(message) && check(message).findings.length === 0);
    return valid.map((message) => ({ message, check, validate }));
  });
  return { cases, took };
}

function weirPass(cases) {
  let valid = 0;
  for (const { check, message } of cases) if (check(message).findings.length === 0) valid++;
  return valid;
}

function ajvPass(cases) {
  let valid = 0;
  for (const { validate, message } of cases) if (validate(message)) valid++;
  return valid;
}

function perSecond(pass, cases) {
  const start = performance.now();
  let passes = 0;
  for (; performance.now() - start < ROUND_MS; passes++) pass(cases);
  return (passes * cases.length * 1000) / (performance.now() - start);
}

/** The sides take turns, and each keeps its best round, which is the one that the machine disturbed least. */
function measure(name, cases, expectValid = true) {
  const expected = expectValid ? cases.length : 0;
  if (weirPass(cases) !== expected || ajvPass(cases) !== expected)
    throw new Error(`${name}: a wrong verdict`);
  const best = { weir: 0, ajv: 0 };
  for (let round = 0; round < ROUNDS; round++) {
    best.weir = Math.max(best.weir, perSecond(weirPass, cases));
    best.ajv = Math.max(best.ajv, perSecond(ajvPass, cases));
  }
  const rate = (value) => Math.round(value).toLocaleString("en").padStart(12);
  console.log(
    `${name.padEnd(40)}${rate(best.weir)}${rate(best.ajv)}${(best.weir / best.ajv).toFixed(2).padStart(10)}`,
  );
}

const noFormats = { weir: { formats: "annotate" }, ajv: { validateFormats: false } };
const github = webhooks("assert");

console.log(`Node ${process.version}, Ajv ${require("ajv/package.json").version}, ${cpus()[0].model}`);
console.log(`${"messages a second".padEnd(40)}${"Weir".padStart(12)}${"Ajv".padStart(12)}  Weir/Ajv`);
measure("orders", plainCase(ORDER, many(order)));
measure("orders, formats off", plainCase(ORDER, many(order), noFormats));
measure(
  "orders, strict (Ajv: closed objects)",
  plainCase(withoutClosing, many(order), { weir: { strict: true }, ajvSchema: ORDER }),
);
measure("oneOf with 10 tagged branches", plainCase(EVENTS, many(event)));
measure("GitHub webhooks", github.cases);
measure("GitHub webhooks, formats off", webhooks("annotate").cases);
const broken = many((n) => ({ ...order(n), amount: "free", currency: "XXX" }));
measure("invalid orders, all errors", plainCase(ORDER, broken, { ajv: { allErrors: true } }), false);
console.log(
  `Loading GitHub's event schemas: Weir ${Math.round(github.took.weir)} ms, Ajv ${Math.round(github.took.ajv)} ms`,
);
