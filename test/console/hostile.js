// A sidecar whose contract and traffic hold markup wherever text can stand.

import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export const markup = (where) => `<img src=x onerror=alert('${where}')>`;
export const TOKENS = { writer: "writer-0123456789abcdef", reader: "reader-0123456789abcdef" };
export const PII = "private.person@example.com";
export const HUGE = "9007199254740993";

const contract = (version, id) => ({
  name: "notes",
  version,
  description: markup("description"),
  owner: { team: markup("team"), contact: "javascript:alert('contact')" },
  producers: [markup("producer")],
  consumers: [{ name: markup("consumer"), repository: "https://example.com/reader", fields: ["id"] }],
  documentation: ["javascript:alert('documentation')"],
  tags: [markup("tag")],
  schema: {
    type: "object",
    required: ["id"],
    properties: {
      id,
      email: { type: "string", maxLength: 5, pii: true },
      [markup("field")]: { type: "integer", description: markup("meaning") },
      author: { type: "object", properties: { nickname: { type: "string" } } },
    },
  },
  quality: { min_messages: 1, max_violation_rate: 0.1 },
});

/** Its folder, which the caller removes. The route `quiet` gets no message, and `stuck` halts at its first. */
export function hostileFolder() {
  const folder = mkdtempSync(join(tmpdir(), "weir-console-"));
  const route = (name) => ({
    name,
    contract: "notes@^1",
    from: { address: `file:${name}.jsonl`, follow: true },
    to: `file:${name}.valid.jsonl`,
    dlq: `file:${name}.dlq.jsonl`,
  });
  const routes = [route("notes"), route("quiet"), { ...route("stuck"), on_violation: "halt" }];
  const tokens = [
    { name: "writer", role: "write", token: TOKENS.writer },
    { name: "reader", token: TOKENS.reader },
  ];
  const store = { address: "memory:notes", report_period: "2s", save_interval: "1s" };
  const bad = `{"id":${HUGE},"email":"${PII}","${markup("field")}":"${markup("value")}","extra":"${PII}"}`;
  const files = {
    "contracts/notes/1.0.0.json": contract("1.0.0", { type: "integer" }),
    "contracts/notes/2.0.0.json": contract("2.0.0", { type: "string" }),
    "weir.yaml": { contracts: "./contracts", store, http: { api: { tokens } }, routes },
    "storeless.yaml": { contracts: "./contracts", routes: [route("spare")] },
    "notes.jsonl": `{"id":1}\n${bad}\n{"email":"${PII}\n`,
    "breaking.yaml": { contracts: "./brittle.json", routes: [route("brittle")] },
    "brittle.json": {
      ...contract("1.0.0", { type: "integer" }),
      quality: { min_messages: 1, max_violation_rate: 0.1, on_breach: "pause" },
    },
    "brittle.jsonl": '{"id":"one"}\n'.repeat(20),
    "quiet.jsonl": "",
    "spare.jsonl": "",
    "stuck.jsonl": '{"id":"one"}\n',
  };
  mkdirSync(join(folder, "contracts/notes"), { recursive: true });
  for (const [name, content] of Object.entries(files)) {
    writeFileSync(
      join(folder, name),
      typeof content === "string" ? content : JSON.stringify(content, null, 2),
    );
  }
  return folder;
}
