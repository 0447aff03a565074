import { expect, test } from "vitest";
import { maskSource } from "./pipeline-masking.js";

// In what is expected, ■ is the mask as a variable.
test.each([
  ["from: https://ada:SECRET@h/users", 'from: "https://ada:■@h/users"'],
  ["from: https://ada:SE@CRET@h/a@b", 'from: "https://ada:■@h/a@b"'],
  ["from: https://ada:SE/CR?ET@h/a", 'from: "https://ada:■@h/a"'],
  ["from: https://SECRET@h", 'from: "https://■@h"'],
  ["from: https://${file:/run/user}:SECRET@h", "from: https://${file:/run/user}:■@h"],
  ["from: https://h?day=5&api_key=SECRET&key=SECRET", 'from: "https://h?day=5&api_key=■&key=■"'],
  ['from: "${URL:-https://ada:SECRET@h}"', 'from: "${URL:-https://ada:REDACTED@h}"'],
  ["from: https://h/${HOOK_TOKEN:-SECRET}", "from: https://h/${HOOK_TOKEN:-REDACTED}"],
  ["from: { headers: { X-Tenant: SECRET } }", 'from: { headers: { X-Tenant: "■" } }'],
  ["to: { headers: { Authorization: Bearer SECRET } }", 'to: { headers: { Authorization: "Bearer ■" } }'],
  ["from: { auth: { type: basic, password: 1234 } }", 'from: { auth: { type: basic, password: "■" } }'],
  ['from: { auth: { token: "${T:-SECRET}" } }', 'from: { auth: { token: "${T:-REDACTED}" } }'],
  ['from: { auth: { token: "$${SECRET}" } }', 'from: { auth: { token: "■" } }'],
  ["from: { query: { key: SECRET, q: a } }", 'from: { query: { key: "■", q: a } }'],
  ["from: { body: { login: { pwd: [SECRET] } } }", 'from: { body: { login: { pwd: ["■"] } } }'],
  [`from: { body: '{"token": "SECRET"}' }`, `from: { body: "{\\"token\\": \\"■\\"}" }`],
  ["from: { body: client_secret=SECRET&a=b }", 'from: { body: "client_secret=■&a=b" }'],
  ["from: { url: host=h password=SECRET }", 'from: { url: "host=h password=■" }'],
  [
    "from:\n  tls:\n    key: |\n      -----BEGIN PRIVATE KEY-----\n      SECRET\nto: a",
    'from:\n  tls:\n    key: "■"\nto: a',
  ],
  ["params: { token: { default: SECRET, pattern: .+ } }", 'params: { token: { default: "■", pattern: .+ } }'],
  ["transforms: [add: { apiKey: SECRET }]", 'transforms: [add: { apiKey: "■" }]'],
  ["description: &s SECRET\nto: { token: *s }", 'description: &s "■"\nto: { token: *s }'],
  ["from: &h { a: SECRET }\nto: { headers: { <<: *h } }", 'from: &h { a: "■" }\nto: { headers: { <<: *h } }'],
  ["# token: SECRET\nto: a # was https://u:SECRET@h", "# token: REDACTED\nto: a # was https://u:REDACTED@h"],
  ["to: a\n  # headers: { X-Id: SECRET }\n", "to: a\n  # headers: REDACTED\n"],
  ["to: [SECRET", "# REDACTED\n"],
])("masks %j", (text, masked) => expect(maskSource(text)).toBe(masked.replaceAll("■", "${REDACTED}")));

test("leaves what is no secret, byte for byte", () => {
  const text = `# The token is in the environment.
name:   tokens
description: From https://h:8080/a@b to s3://bucket/a@b
params: { author: { default: ada } }
from:
  address: https://\${USER}:\${PASSWORD}@h/users?token=\${TOKEN}&day=\${day}
  headers: { Accept: application/json, X-Api-Version: "2", Authorization: "Bearer \${file:/run/token}" }
  auth: { type: oauth, token_url: https://h/token, client_secret: "\${SECRET}" }
  paging: { by: cursor, next: next_page_token }
transforms:
  - rename: { password: pw }
  - convert: { token: string }
  - add: { token: { cel: "message.a&&token==1" } }
  - filter: { sql: a AND token=:token }
  - drop: [password]
to: { address: postgres:users, key: [id] }
`;
  expect(maskSource(text)).toBe(text);
});
