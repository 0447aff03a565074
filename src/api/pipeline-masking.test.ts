import { expect, test } from "vitest";
import { maskSource } from "./pipeline-masking.js";

test.each([
  ["from: https://ada:SECRET@h/users", "from: https://ada:REDACTED@h/users"],
  ["from: https://ada:SE@CRET@h/a@b", "from: https://ada:REDACTED@h/a@b"],
  ["from: https://ada:SE/CR?ET@h/a", "from: https://ada:REDACTED@h/a"],
  ["from: https://SECRET@h", "from: https://REDACTED@h"],
  ["from: https://${file:/run/user}:SECRET@h", "from: https://${file:/run/user}:REDACTED@h"],
  ["from: https://h?day=5&api_key=SECRET&key=SECRET", "from: https://h?day=5&api_key=REDACTED&key=REDACTED"],
  ['from: "${URL:-https://ada:SECRET@h}"', 'from: "${URL:-https://ada:REDACTED@h}"'],
  ["from: https://h/${HOOK_TOKEN:-SECRET}", "from: https://h/${HOOK_TOKEN:-REDACTED}"],
  ["from: { headers: { X-Tenant: SECRET } }", "from: { headers: { X-Tenant: REDACTED } }"],
  [
    "to: { headers: { Authorization: Bearer SECRET } }",
    "to: { headers: { Authorization: Bearer REDACTED } }",
  ],
  ["from: { auth: { type: basic, password: 1234 } }", "from: { auth: { type: basic, password: REDACTED } }"],
  ['from: { auth: { token: "${T:-SECRET}" } }', 'from: { auth: { token: "${T:-REDACTED}" } }'],
  ['from: { auth: { token: "$${SECRET}" } }', 'from: { auth: { token: "REDACTED" } }'],
  ["from: { query: { key: SECRET, q: a } }", "from: { query: { key: REDACTED, q: a } }"],
  ["from: { body: { login: { pwd: [SECRET] } } }", "from: { body: { login: { pwd: [REDACTED] } } }"],
  [`from: { body: '{"token": "SECRET"}' }`, `from: { body: "{\\"token\\": \\"REDACTED\\"}" }`],
  [
    "from:\n  tls:\n    key: |\n      -----BEGIN PRIVATE KEY-----\n      SECRET\nto: a",
    'from:\n  tls:\n    key: "REDACTED"\nto: a',
  ],
  [
    "params: { token: { default: SECRET, pattern: .+ } }",
    "params: { token: { default: REDACTED, pattern: .+ } }",
  ],
  ["transforms: [add: { apiKey: SECRET }]", "transforms: [add: { apiKey: REDACTED }]"],
  ["description: &s SECRET\nto: { token: *s }", "description: &s REDACTED\nto: { token: *s }"],
  [
    "from: &h { a: SECRET }\nto: { headers: { <<: *h } }",
    "from: &h { a: REDACTED }\nto: { headers: { <<: *h } }",
  ],
  ["# token: SECRET\nto: a # was https://u:SECRET@h", "# token: REDACTED\nto: a # was https://u:REDACTED@h"],
  ["to: a\n  # headers: { X-Id: SECRET }\n", "to: a\n  # headers: REDACTED\n"],
  ["to: [SECRET", "# REDACTED\n"],
])("masks %j", (text, masked) => expect(maskSource(text)).toBe(masked));

test("leaves what is no secret, byte for byte", () => {
  const text = `# The token is in the environment.
name:   tokens
description: From https://h:8080/a@b to s3://bucket/a@b
params: { author: { default: ada } }
from:
  address: https://\${USER}:\${PASSWORD}@h/users?token=\${TOKEN}&day=\${day}
  headers: { Accept: application/json, Authorization: "Bearer \${file:/run/token}" }
  auth: { type: oauth, token_url: https://h/token, client_secret: "\${SECRET}" }
  paging: { by: cursor, next: next_page_token }
transforms:
  - rename: { password: pw }
  - convert: { token: string }
  - add: { token: { cel: "message.a&&token==1" } }
  - drop: [password]
to: { address: postgres:users, key: [id] }
`;
  expect(maskSource(text)).toBe(text);
});
