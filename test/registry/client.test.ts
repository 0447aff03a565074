import { describe, expect, it, onTestFinished, vi } from "vitest";
import { RegistryClient } from "../../src/registry/client.js";
import { registryOptions } from "../../src/registry/options.js";
import { UNKNOWN_FOR_MS, WriterSchemas } from "../../src/registry/writer-schemas.js";
import { makeCertificates } from "../services/certificates.js";
import { startFakeOauth } from "../services/fake-oauth.js";
import { startFakeRegistry } from "../services/registry/fake-registry.js";
import { folderWith } from "../weir.js";

const record = (name, ...types) => ({
  type: "record",
  name,
  fields: types.map((type, index) => ({ name: `f${index}`, type })),
});
const reference = (name) => ({ name, subject: name, version: 1 });
const nameIn = (schema, indexes = []) => schema(Buffer.from(indexes), { id: 1, end: 0 }).layout.name;

async function fakeRegistry(settings) {
  const registry = await startFakeRegistry(settings);
  onTestFinished(registry.stop);
  registry.register("a", { schema: record("A") });
  return registry;
}

function schemasOf({ url }, options = {}, { folder = ".", now } = {}) {
  return new WriterSchemas(new RegistryClient(registryOptions.parse({ url, ...options }), folder), now);
}

describe("a look-up", () => {
  it("is one request for all who wait on it, and none afterwards, by id or by GUID", async () => {
    const registry = await fakeRegistry();
    const { guid } = registry.register("b", { schema: record("B") });
    const schemas = schemasOf(registry);
    const found = await Promise.all([1, 1, guid, 1, guid].map((id) => schemas.lookUp(id)));
    expect([...found, await schemas.lookUp(1)].map((schema) => nameIn(schema)).join("")).toBe("AABABA");
    expect(registry.requests.sort()).toEqual([`/schemas/guids/${guid}`, "/schemas/ids/1"]);
  });

  it("remembers an unknown id for a short time, and does not ask for one that no registry gives out", async () => {
    const registry = await fakeRegistry();
    let time = 0;
    const schemas = schemasOf(registry, {}, { now: () => time });
    for (const id of [2, 2, 2 ** 31]) expect(await schemas.lookUp(id)).toBeNull();
    expect(registry.requests).toEqual(["/schemas/ids/2"]);
    registry.register("b", { schema: record("B") });
    time = UNKNOWN_FOR_MS;
    expect(nameIn(await schemas.lookUp(2))).toBe("B");
  });

  it("remembers only so many unknown ids", async () => {
    const schemas = schemasOf(await fakeRegistry(), {}, { now: () => 0 });
    for (let count = 0; count <= 10_000; count++) await schemas.lookUp(2 ** 31 + count);
    expect([schemas.cached(2 ** 31), schemas.cached(2 ** 31 + 1)]).toEqual([undefined, null]);
  });

  it.each([
    [401, '{"error_code":401,"message":"no"}', "authentication_failed"],
    [403, '{"error_code":40301,"message":"no"}', "permission_denied"],
    [429, "", "unavailable"],
    [500, '{"error_code":50001,"message":"store"}', "unavailable"],
    [503, "<html>", "unavailable"],
    [404, "<html>", "not_found"],
    [404, '{"error_code":404,"message":"no such path"}', "not_found"],
    [200, "<html>Please sign in</html>", "unavailable"],
  ])("takes %i %j for a failure of the registry, and does not keep it", async (status, body, code) => {
    const registry = await fakeRegistry();
    const schemas = schemasOf(registry);
    registry.answer = (response) => response.writeHead(status).end(body);
    expect((await schemas.lookUp(1)).code).toBe(code);
    registry.answer = undefined;
    expect(nameIn(await schemas.lookUp(1))).toBe("A");
  });

  it("ends when no answer comes, and when nothing listens", async () => {
    const registry = await fakeRegistry();
    const schemas = schemasOf(registry, { timeout: "200ms" });
    registry.answer = (response) => response.writeHead(200).write("{");
    const cause = `cannot reach the Schema Registry at ${registry.url}`;
    expect(await schemas.lookUp(1)).toMatchObject({
      code: "unavailable",
      message: `${cause}: no answer within 200ms`,
    });
    await registry.stop();
    expect((await schemasOf(registry).lookUp(1)).message).toContain(`${cause}: connect ECONNREFUSED`);
  });

  it("goes to no other address, by a redirect or through a proxy of the environment", async () => {
    const [registry, other] = [await fakeRegistry(), await fakeRegistry()];
    for (const name of ["http_proxy", "HTTP_PROXY"]) vi.stubEnv(name, other.url);
    for (const name of ["no_proxy", "NO_PROXY"]) vi.stubEnv(name, "");
    onTestFinished(() => void vi.unstubAllEnvs());
    registry.answer = (response, path) => response.writeHead(307, { location: other.url + path }).end();
    expect((await schemasOf(registry).lookUp(1)).message).toContain("answered 307");
    expect([registry.requests, other.requests]).toEqual([["/schemas/ids/1"], []]);
  });

  it("keeps the path of the registry's address", async () => {
    const registry = await fakeRegistry();
    await schemasOf({ url: `${registry.url}/contexts/.eu/` }).lookUp(1);
    expect(registry.requests).toEqual(["/contexts/.eu/schemas/ids/1"]);
  });

  it.each([
    [{ schema: '"strng"' }, "invalid_input", 'there is no Avro type "strng"'],
    [{ schema: "x", schemaType: "THRIFT" }, "invalid_input", "its type is THRIFT."],
    [{ schema: '"B"', references: [reference("B")] }, "not_found", "refers to version 1 of B"],
    [
      { schema: '"int"', ruleSet: { encodingRules: [{ name: "seal", type: "ENCRYPT_PAYLOAD" }] } },
      "invalid_input",
      "its rule seal (ENCRYPT_PAYLOAD) encodes the payload.",
    ],
  ])("does not blame a message for the schema %j", async (schema, code, cause) => {
    const registry = await fakeRegistry();
    const found = await schemasOf(registry).lookUp(registry.register("x", schema).id);
    expect(found).toMatchObject({ code, message: expect.stringContaining(cause) });
  });
});

describe("references", () => {
  it("are each fetched once, though they nest and two schemas share them", async () => {
    const registry = await fakeRegistry();
    const register = (name, ...parts) =>
      registry.register(name, { schema: record(name, ...parts), references: parts.map(reference) }).id;
    register("Money");
    register("Line", "Money");
    register("Tax", "Money");
    const ids = [register("Order", "Line", "Tax"), register("Refund", "Line")];
    const schemas = schemasOf(registry);
    const found = await Promise.all(ids.map((id) => schemas.lookUp(id)));
    expect(found.map((schema) => nameIn(schema))).toEqual(["Order", "Refund"]);
    expect(registry.requests.filter((path) => path.startsWith("/subjects")).sort()).toEqual(
      ["Line", "Money", "Tax"].map((name) => `/subjects/${name}/versions/1`),
    );
  });

  it("of Protobuf resolve by file name, and well-known types need none", async () => {
    const registry = await fakeRegistry();
    const register = (name, imports, body, references = []) => {
      const schema = `syntax = "proto3"; ${imports.map((file) => `import "${file}";`).join(" ")} ${body}`;
      return registry.register(name, {
        schemaType: "PROTOBUF",
        schema,
        references: references.map(reference),
      }).id;
    };
    const time = "google/protobuf/timestamp.proto";
    register("a/m.proto", [time, "google/type/money.proto"], "message M { google.type.Money m = 1; }");
    register("l.proto", ["a/m.proto"], "message L { M m = 1; }", ["a/m.proto"]);
    const parts = ["l.proto", "a/m.proto"];
    const id = register(
      "o",
      [...parts, time],
      "message O { L l = 1; M m = 2; google.protobuf.Timestamp t = 3; }",
      parts,
    );
    expect(nameIn(await schemasOf(registry).lookUp(id), [0])).toBe("O");
    expect(registry.requests).toHaveLength(3);
  });
});

describe("signing in", () => {
  it("by a password, which is read anew from its file and is in no error", async () => {
    const registry = await fakeRegistry({ authorization: `Basic ${btoa("weir:s3:cret")}` });
    const folder = folderWith({ password: "old-secret\n" });
    const schemas = schemasOf(
      registry,
      { username: "weir", password_file: "password" },
      { folder: folder.path },
    );
    const refused = await schemas.lookUp(1);
    expect(refused.message).toBe(
      `the Schema Registry at ${registry.url} answered 401: it refused the sign-in`,
    );
    expect(refused.cause).toBeUndefined();
    folder.write("password", "s3:cret\n");
    expect(nameIn(await schemas.lookUp(1))).toBe("A");
  });

  it("by a bearer token", async () => {
    const registry = await fakeRegistry({ authorization: "Bearer abc.def" });
    expect(nameIn(await schemasOf(registry, { token: "abc.def" }).lookUp(1))).toBe("A");
  });

  it("by OAuth, with Confluent Cloud's headers", async () => {
    const [registry, endpoint] = [await fakeRegistry(), await startFakeOauth({ lifetimeSeconds: 600 })];
    onTestFinished(() => endpoint.stop());
    const oauth = {
      ...{ mechanism: "oauthbearer", token_url: endpoint.url },
      ...{ client_id: endpoint.clientId, client_secret: endpoint.clientSecret },
      extensions: { logicalCluster: "lsrc-1", identityPoolId: "pool-1" },
    };
    const schemas = schemasOf(registry, { oauth });
    await Promise.all([schemas.lookUp(1), schemas.lookUp(2)]);
    expect(registry.headers).toMatchObject({
      authorization: expect.stringMatching(/^Bearer ey/),
      "target-sr-cluster": "lsrc-1",
      "confluent-identity-pool-id": "pool-1",
    });
    expect(endpoint.requests).toBe(1);
  });

  it("by a certificate, to a server whose own is checked", async () => {
    const certificates = makeCertificates(folderWith().path);
    const registry = await fakeRegistry({ certificates });
    const own = { cert_file: certificates.client.cert, key_file: certificates.client.key };
    const lookUp = (tls) => schemasOf(registry, { tls }).lookUp(1);
    expect(nameIn(await lookUp({ ca_file: certificates.ca, ...own }))).toBe("A");
    expect((await lookUp({ ca_file: certificates.wrongCa, ...own })).code).toBe("authentication_failed");
    expect((await lookUp({ ca_file: certificates.ca })).message).toContain("cannot reach");
    expect(registry.requests).toHaveLength(1);
  });

  it.each([
    [
      { url: "http://weir:secret@localhost" },
      "must be an http or https URL with no user, password or query in it",
    ],
    [{ username: "weir" }, "takes a username together with either password or password_file"],
    [{ username: "weir", password: "x", token: "t" }, "takes one of username, token and oauth"],
    [{ tls: {} }, "needs an https url"],
  ])("is refused as %j", (options, message) => {
    expect(registryOptions.safeParse({ url: "http://localhost", ...options }).error.issues).toMatchObject([
      { message },
    ]);
  });
});
