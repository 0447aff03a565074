import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { oauthOptions, tokenProvider } from "./index.js";

const folder = mkdtempSync(join(tmpdir(), "weir-token-"));
afterAll(() => rmSync(folder, { recursive: true }));

const providerFor = (token_file, more = {}) =>
  tokenProvider(oauthOptions.parse({ mechanism: "oauthbearer", token_file, ...more }), folder);

test("a renewed file is used at the next sign-in", async () => {
  const extensions = { logicalCluster: "lkc-1" };
  const next = providerFor("token", { extensions });
  for (const value of ["first", "second"]) {
    writeFileSync(join(folder, "token"), `${value}\r\n`);
    expect(await next()).toEqual({ value, extensions });
  }
});

test.each([
  ["missing", undefined, "invalid_config", "cannot read the token_file missing: ENOENT"],
  ["blank", "\n", "unavailable", "the token_file blank is empty"],
  [
    "prefixed",
    "Bearer abc",
    "invalid_config",
    "the token_file prefixed must hold one token and nothing else",
  ],
])("a %s file is named with the cause", async (name, text, code, message) => {
  if (text !== undefined) writeFileSync(join(folder, name), text);
  await expect(providerFor(name)()).rejects.toMatchObject({ code, message });
});
