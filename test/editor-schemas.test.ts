import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import Ajv from "ajv";
import addFormats from "ajv-formats";
import { expect, it } from "vitest";
import { parse } from "yaml";
import { generatedFiles } from "../scripts/schemas/files.js";
import { codeBlocks } from "./markdown.js";
import { ROOT } from "./weir.js";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const filesIn = (folder, ending) =>
  readdirSync(join(ROOT, folder), { recursive: true })
    .filter((name) => name.endsWith(ending))
    .map((name) => `${folder}/${name}`);

const ajv = addFormats(new Ajv({ strictTypes: false, allowUnionTypes: true }));
const require = createRequire(import.meta.url);
const [contract, config] = ["contract", "weir"].map((name) =>
  ajv.compile(require(`weir-contracts/schemas/${name}.json`)),
);
const faults = (validate, value) => (validate(value) ? "" : ajv.errorsText(validate.errors));

const pages = [...filesIn("docs", ".md"), "README.md"].filter((page) => existsSync(join(ROOT, page)));
/** The YAML blocks that have one of these keys at their top, and are not shown as mistakes. */
const examplesWith = (keys) =>
  pages.flatMap((page) =>
    codeBlocks(page)
      .filter(({ lang, info, code }) => lang === "yaml" && info !== "refused" && keys.test(code))
      .map(({ line, code }) => ({ place: `${page}:${line}`, value: parse(code) })),
  );

const route = { name: "a", contract: "a@^1", from: "kafka:a", to: "kafka:b", dlq: "file:c" };
const withRoute = (changes) => ({ routes: [{ ...route, ...changes }] });

it.each(Object.entries(generatedFiles()))("%s is up to date (npm run schemas)", (path, text) => {
  expect(read(path)).toBe(text);
});

it("ships the schemas in the package", () => {
  expect(JSON.parse(read("package.json")).files).toContain("schemas");
});

it("accepts every contract in contracts/ and docs/", () => {
  const files = filesIn("contracts", ".yaml").map((place) => ({ place, value: parse(read(place)) }));
  // Some pages show a message and its outcome in the same block, with the contract's options apart.
  // ODCS has a schema of its own.
  const shown = examplesWith(/^(schema|fields):/m)
    .filter(({ value }) => value.kind !== "DataContract")
    .map(({ place, value: { message, value, violations, options, ...rest } }) => ({
      place,
      value: { ...options, ...rest },
    }));
  expect(Math.min(files.length, shown.length)).toBeGreaterThan(3);
  for (const { place, value } of [...files, ...shown]) expect(faults(contract, value), place).toBe("");
});

it("accepts every weir.yaml, and part of one, in docs/", () => {
  const shown = examplesWith(/^(routes|kafka|rabbitmq|connections):/m).filter(
    ({ value }) => !("image" in value),
  );
  expect(shown.length).toBeGreaterThan(2);
  for (const { place, value } of shown) expect(faults(config, { routes: [route], ...value }), place).toBe("");
});

it("accepts x- keys and keys without a value in a contract", () => {
  expect(
    faults(contract, { "x-team": 1, rules: null, schema: { "x-note": 1, type: ["string", null] } }),
  ).toBe("");
});

it("accepts a variable for any value in weir.yaml", () => {
  const value = {
    ...withRoute({
      paused: "${PAUSED}",
      mode: "${MODE}",
      from: "${FROM}",
      to: { address: "${TO}", compression: "lz4" },
    }),
    http: { port: "${PORT:-9464}" },
    stuck_after: "${STUCK}",
    kafka: {
      brokers: "${BROKERS}",
      tls: "${TLS}",
      sasl: { mechanism: "${SASL}", username: "a", password: 123 },
    },
  };
  expect(faults(config, value)).toBe("");
});

it("takes pipelines as mappings and as paths, without routes", () => {
  const inFull = {
    name: "p",
    params: { day: null },
    from: "file:${day}.csv",
    to: "sqlite:t",
    on_violation: "collect",
  };
  expect(faults(config, { pipelines: ["users/", { files: ["a.yaml"], give_up_after: "1m" }, inFull] })).toBe(
    "",
  );
});

it.each([
  { feilds: {} },
  { fields: {}, status: "actve" },
  { fields: {}, rules: [{ name: "a", sqll: "a" }] },
  { fields: {}, owner: { team: "a", contcat: "b" } },
  { schema: { properties: { a: { anyOf: [{ minLenght: 1 }] } } } },
])("rejects the contract %j", (value) => {
  expect(contract(value)).toBe(false);
});

it.each([
  { namespcae: "a" },
  { http: { port: "high" } },
  { kafka: { brokers: "a", clientid: "b" } },
  { kafka: { brokers: "a", sasl: { mechanism: "plain", username: "a", pasword: "b" } } },
  { connections: { other: { url: "amqp://a", heartbaet: "5s" } } },
  withRoute({ on_violaton: "halt" }),
  withRoute({ from: "kafak:a" }),
  withRoute({ from: "ftp://example.com" }),
  { pipelines: [{ name: "p", from: { address: "file:a", incremantal: true } }] },
  { pipelines: [{ name: "p", params: { day: { defualt: "1" } } }] },
  withRoute({ from: { address: "kafka:a", prefetch: 1 } }),
  withRoute({ to: { address: "kafka:a", compresion: "lz4" } }),
  withRoute({ to: { address: "kafka:a", format: "headers" } }),
  withRoute({ dlq: { address: "kafka:a", format: "header" } }),
])("rejects the configuration %j", (changes) => {
  expect(config(withRoute({ dlq: { address: "kafka:c", format: "headers", connection: "a" } }))).toBe(true);
  expect(config({ routes: [route], ...changes })).toBe(false);
});
