import { describe, expect, onTestFinished, test, vi } from "vitest";
import { postgresTransport, sqliteTransport } from "./index.js";

const URL = "postgres://app:secret@localhost/shop";

function endpoint(transport, side, target, options = {}, connection = undefined) {
  const usual = transport === postgresTransport ? { url: URL } : { path: "data.db" };
  return {
    target,
    options: transport[side].options.parse(options),
    connection: transport.connection.options.parse(connection ?? usual),
  };
}

describe("what shows without connecting", () => {
  test.each([
    ["from", "", {}, "the table's name is missing"],
    [
      "from",
      "//app:secret@host/shop",
      {},
      "the address names a table, and the `postgres` section names its database",
    ],
    [
      "from",
      "a.b.c",
      {},
      "it must be TABLE or SCHEMA.TABLE, with a name that has a dot or a quote in double quotes",
    ],
    ["from", "é".repeat(32), {}, "a name may have at most 63 bytes"],
    ["from", "t", { query: "SELECT 1; SELECT 2" }, "query must be one statement"],
    ["from", "t", { query: "SELECT $1" }, "query has $1, and a parameter is written :name"],
    ["from", "t", { query: "SELECT ';', a$1 FROM t; -- done;" }, undefined],
    ["to", "t", { key: "id" }, "key needs mode: upsert, or create: true"],
    ["to", "t", { mode: "upsert", key: ["id", "id"] }, "key names a column twice"],
    ["to", "x".repeat(63), {}, undefined],
    ["dlq", "x".repeat(55), {}, "a name may have at most 54 bytes"],
    ["dlq", "t", { mode: "upsert" }, "a table of dead letters has its own columns, and no option but create"],
  ])("%s %s %j", (role, target, options, expected) => {
    const side = role === "from" ? "source" : "sink";
    expect(
      postgresTransport[side].refusal(endpoint(postgresTransport, side, target, options), { role }),
    ).toBe(expected);
  });

  test("a URL in place of a table is not printed", () => {
    expect(postgresTransport.printable("//app:secret@host/shop")).toBe("postgres://…");
  });

  test.each([
    ["mysql://app:secret@host/shop", "must be postgres://"],
    ["postgres://app:12/secret@host/shop", "must be postgres://"],
    ["postgres://app:secret%@host/shop", "must be postgres://"],
    ["postgres://app:secret@host/shop?sslrootcert=ca.pem", "Certificates go under tls"],
    ["postgres://app:secret@host/shop?sslmode=prefer", "has an sslmode that is none of"],
  ])("%s is refused, and not quoted", (url, expected) => {
    const { error } = postgresTransport.connection.options.safeParse({ url });
    expect(error.issues[0].message).toContain(expected);
    expect(JSON.stringify(error.issues)).not.toContain("secret");
  });

  test.each([
    ["postgresql://app@[::1]:6432/my%20shop", { host: "::1", port: 6432, database: "my shop", user: "app" }],
    ["postgres://app@/shop?host=/run/postgresql", { host: "/run/postgresql", database: "shop", user: "app" }],
    ["postgres://%2Frun%2Fpostgresql/shop", { host: "/run/postgresql", user: undefined }],
    ["postgres:///shop", { host: undefined, database: "shop" }],
  ])("%s is read", (url, expected) => {
    expect(postgresTransport.connection.options.parse({ url }).url).toMatchObject(expected);
  });
});

test.each([
  [postgresTransport, "Public.Users", {}, { url: "postgres://other@127.0.0.1:5432/shop" }, true],
  [postgresTransport, '"Users"', {}, undefined, false],
  [postgresTransport, "users", {}, { url: "postgres://app@localhost/warehouse" }, false],
  [postgresTransport, "users", { query: "SELECT * FROM staging" }, undefined, false],
  [sqliteTransport, '"Users"', {}, { path: "/folder/data.db" }, true],
  [sqliteTransport, "users", {}, { path: "other.db" }, false],
])("a sink feeds only a source of the same table: %#", (transport, target, options, connection, expected) => {
  const source = endpoint(transport, "source", target, options, connection);
  expect(transport.feeds(endpoint(transport, "sink", "users"), source, "/folder")).toBe(expected);
});

test("a watermark belongs to the database, the query and the parameters that it uses", () => {
  const options = { query: "SELECT * FROM t WHERE country = :country", incremental: { field: "id" } };
  const identity = (params, url = URL, more = {}) =>
    JSON.stringify(
      postgresTransport.source.identity(
        endpoint(postgresTransport, "source", "t", { ...options, ...more }, { url }),
        params,
      ),
    );
  const usual = identity({ country: "NL", day: "1" });
  expect(usual).not.toContain("secret");
  const alike = { incremental: { field: "id", lookback: 5 }, timeout: "1m" };
  expect(identity({ country: "NL", day: "2" }, URL.replace("secret", "new"), alike)).toBe(usual);
  expect(identity({ country: "BE" })).not.toBe(usual);
  expect(identity({ country: "NL" }, `${URL}2`)).not.toBe(usual);
  onTestFinished(() => void vi.unstubAllEnvs());
  const inDatabase = (name) => {
    vi.stubEnv("PGDATABASE", name);
    return identity({ country: "NL" }, "postgres://localhost");
  };
  expect(inDatabase("a")).not.toBe(inDatabase("b"));
});
