// The files of a server with pipelines, for the tests of the API and the console.

export const USERS = `# Every night, from the CRM's export.
name: users
description: Adults from the CRM, tidied.
params:
  day: { default: "2026-01-05", pattern: "[0-9-]+", description: Which export. }
from: file:users-\${day}.jsonl
contract: raw-users@^1   # as the CRM sends them
transforms:
  # The CRM's names are not ours.
  - rename: { userName: name }
  - add: { source: crm, day: "\${day}" }
  - filter: { sql: age >= 18 }
  - drop: [password]
output_contract: users@^1
to: file:users.out.jsonl
dlq: file:users.dlq.jsonl
`;

const contract = (name, rest) => `name: ${name}\nversion: 1.0.0\nowner: web\n${rest}`;
const lines = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join("");
const user = (id, age) => ({
  id,
  userName: `payload-${id}`,
  age,
  password: "payload",
  email: id % 2 ? null : "a@b.c",
});

export const MANY = 8000;

export const PIPELINE_FILES = {
  "contracts/raw-users.yaml": contract(
    "raw-users",
    `fields: { id: integer, userName: string, age: integer, email: string? }
rules: [{ name: age_known, sql: age >= 0 }]
quality: { min_messages: 1, max_violation_rate: 0.3 }\n`,
  ),
  "contracts/users.yaml": contract("users", "fields: { id: integer, name: string, source: string }\n"),
  "users-2026-01-05.jsonl": lines([user(1, 30), user(2, 40), user(3, 50), user(4, 12), user(5, "old")]),
  "users-2026-01-06.jsonl": lines([user(6, 30), user(7, -1)]),
  "users.yaml": USERS,
  "many.jsonl": lines(Array.from({ length: MANY }, (_, id) => ({ id }))),
  // It stands still part of the way, until the file that the parameter names exists.
  "gate.js": `import { existsSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
export async function pass(record, { params }) {
  while (record.id === 2500 && !existsSync(params.gate)) await setTimeout(20);
  return record;
}`,
  "package.json": '{ "type": "module" }',
  "slow.yaml": `params: { gate: }
from: file:many.jsonl
transforms: [function: ./gate.js#pass]
to: file:many.out.jsonl
dlq: file:many.dlq.jsonl
`,
  // Nothing is ever sent: a variable is missing.
  "hook.yaml": `params: { token: { default: "typed-secret" } }
from: file:many.jsonl
to:
  address: http://ada:typed-secret@\${WEIR_TEST_NOT_SET}/hook
  headers: { X-Tenant: "typed-secret", Authorization: "Bearer \${PATH}" }
dlq: file:hook.dlq.jsonl
`,
};

export const PIPELINES = { contracts: "contracts", pipelines: ["users.yaml", "slow.yaml", "hook.yaml"] };
