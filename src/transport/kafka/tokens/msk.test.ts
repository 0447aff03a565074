import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { inspect } from "node:util";
import { afterAll, afterEach, beforeAll, beforeEach, expect, test, vi } from "vitest";
import { mskOptions, tokenProvider } from "./index.js";

const ROLE = "arn:aws:iam::000000000000:role/weir";
const folder = mkdtempSync(join(tmpdir(), "weir-msk-"));
const fakeSts = { answer: undefined, form: undefined };
const server = createServer(async (request, response) => {
  fakeSts.form = Object.fromEntries(new URLSearchParams(await text(request)));
  if (fakeSts.answer) response.writeHead(fakeSts.answer[0]).end(fakeSts.answer[1]);
});
beforeAll(() => once(server.listen(0, "127.0.0.1"), "listening"));
afterAll(() => {
  server.close().closeAllConnections();
  rmSync(folder, { recursive: true });
});

// The real signer runs, but sees only made-up credentials and can reach only the fake STS.
beforeEach(() => {
  for (const name of Object.keys(process.env)) if (name.startsWith("AWS_")) vi.stubEnv(name, undefined);
  vi.stubEnv("AWS_ACCESS_KEY_ID", "FROMENV");
  vi.stubEnv("AWS_SECRET_ACCESS_KEY", "hush");
  vi.stubEnv("AWS_EC2_METADATA_DISABLED", "true");
  vi.stubEnv("AWS_CONFIG_FILE", join(folder, "config"));
  vi.stubEnv("AWS_SHARED_CREDENTIALS_FILE", join(folder, "credentials"));
  vi.stubEnv("AWS_ENDPOINT_URL_STS", `http://127.0.0.1:${server.address().port}`);
  writeFileSync(
    join(folder, "credentials"),
    "[team]\naws_access_key_id=FROMPROFILE\naws_secret_access_key=hush\n",
  );
  const { connect } = Socket.prototype;
  vi.spyOn(Socket.prototype, "connect").mockImplementation(function (...args) {
    expect(args.flat()[0].host).toBe("127.0.0.1");
    return connect.apply(this, args);
  });
});
afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

function setUp(options = {}) {
  const clock = { ahead: 0 };
  const parsed = mskOptions.parse({ mechanism: "aws-msk-iam", region: "eu-west-1", ...options });
  return { clock, next: tokenProvider(parsed, folder, () => Date.now() + clock.ahead) };
}

const urlIn = ({ value }) => new URL(Buffer.from(value, "base64url").toString());
const keyIn = (token) => urlIn(token).searchParams.get("X-Amz-Credential").split("/")[0];

test("signs a request to connect in the region", async () => {
  const url = urlIn(await setUp().next());
  expect(url.host).toBe("kafka.eu-west-1.amazonaws.com");
  expect(Object.fromEntries(url.searchParams)).toMatchObject({
    Action: "kafka-cluster:Connect",
    "X-Amz-Credential": expect.stringMatching(/^FROMENV\/\d{8}\/eu-west-1\/kafka-cluster\/aws4_request$/),
    "X-Amz-Expires": "900",
    "X-Amz-Signature": expect.stringMatching(/^[0-9a-f]{64}$/),
  });
});

test("signs again before the 15 minutes are up, with the credentials of that time", async () => {
  const { clock, next } = setUp();
  await next();
  vi.stubEnv("AWS_ACCESS_KEY_ID", "ROTATED");
  clock.ahead = 10 * 60_000;
  expect(keyIn(await next())).toBe("FROMENV");
  clock.ahead = 13 * 60_000;
  expect(keyIn(await next())).toBe("ROTATED");
});

test("uses a named profile", async () => {
  expect(keyIn(await setUp({ profile: "team" }).next())).toBe("FROMPROFILE");
});

test("assumes a role", async () => {
  const credentials = `<AccessKeyId>FROMROLE</AccessKeyId><SecretAccessKey>hush</SecretAccessKey>
    <SessionToken>session</SessionToken><Expiration>2999-01-01T00:00:00Z</Expiration>`;
  const result = `<AssumeRoleResult><Credentials>${credentials}</Credentials></AssumeRoleResult>`;
  fakeSts.answer = [200, `<AssumeRoleResponse>${result}</AssumeRoleResponse>`];
  expect(keyIn(await setUp({ role_arn: ROLE }).next())).toBe("FROMROLE");
  expect(fakeSts.form).toMatchObject({ Action: "AssumeRole", RoleArn: ROLE, RoleSessionName: "weir" });
});

test.each([
  [403, "AccessDenied", "authentication_failed", "AWS refused credentials"],
  [503, "ServiceUnavailable", "unavailable", "cannot get AWS credentials"],
  [400, "Throttling", "unavailable", "cannot get AWS credentials"],
])("STS's %i %s is %s, without its text", async (status, name, code, words) => {
  const fields = `<Code>${name}</Code><Message>hush</Message>`;
  fakeSts.answer = [status, `<ErrorResponse><Error>${fields}</Error></ErrorResponse>`];
  const error = await setUp({ role_arn: ROLE })
    .next()
    .catch((thrown) => thrown);
  expect(error).toMatchObject({ code, message: `${words} for the role ${ROLE}: ${name}` });
  expect(inspect(error, { depth: 9 })).not.toContain("hush");
});

test("gives up on an STS that does not answer", async () => {
  fakeSts.answer = undefined;
  const failure = { code: "unavailable", message: "AWS gave no credentials within 200ms" };
  await expect(setUp({ role_arn: ROLE, timeout: "200ms" }).next()).rejects.toMatchObject(failure);
});

test("an unknown profile is a refusal", async () => {
  const failure = {
    code: "authentication_failed",
    message: "found no AWS credentials for the profile absent",
  };
  await expect(setUp({ profile: "absent" }).next()).rejects.toMatchObject(failure);
});

test("credentials that were there and then are not are an outage", async () => {
  const file = join(folder, "from-process.json");
  writeFileSync(file, JSON.stringify({ Version: 1, AccessKeyId: "FROMPROCESS", SecretAccessKey: "hush" }));
  vi.stubEnv("AWS_CONFIG_FILE", join(folder, "process-config"));
  writeFileSync(join(folder, "process-config"), `[profile process]\ncredential_process = cat "${file}"\n`);
  const { clock, next } = setUp({ profile: "process" });
  expect(keyIn(await next())).toBe("FROMPROCESS");
  rmSync(file);
  clock.ahead = 16 * 60_000;
  await expect(next()).rejects.toMatchObject({ code: "unavailable" });
});

test("without the signer, says how to install it", () => {
  const project = (path) => fileURLToPath(new URL(`../../../../${path}`, import.meta.url));
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  mkdirSync(join(folder, "node_modules"));
  for (const path of ["dist", "node_modules/zod"]) symlinkSync(project(path), join(folder, path), "junction");
  const script = `
    import { tokenProvider } from "./dist/transport/kafka/tokens/index.js";
    const next = tokenProvider({ mechanism: "aws-msk-iam", region: "eu-west-1", timeout: 1000 }, ".");
    await next().catch((error) => console.log(error.code, error.message));`;
  // With the links kept, packages are looked for in this folder and not in the project.
  const args = ["--preserve-symlinks", "--input-type=module", "-e", script];
  expect(execFileSync(process.execPath, args, { cwd: folder, encoding: "utf8" })).toBe(
    "invalid_config aws-msk-iam needs AWS's signer, which is not installed. " +
      "Install it beside Weir: npm install aws-msk-iam-sasl-signer-js\n",
  );
});
