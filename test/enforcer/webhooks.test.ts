import { createRequire } from "node:module";
import Ajv from "ajv";
import addFormats from "ajv-formats";
import { expect, it } from "vitest";
import { compileSchema } from "../../src/enforcer/index.js";
import { formatPath } from "../../src/value/path.js";

const require = createRequire(import.meta.url);
const document = require("@octokit/webhooks-schemas/schema.json");
const ajv = addFormats(new Ajv({ strict: false, inlineRefs: false, code: { optimize: false } })).addSchema(
  document,
  "github.json",
);

const examples = require("@octokit/webhooks-examples").flatMap(({ name, examples }) => {
  const definition = [`${name}_event`, `${name}$event`].find((key) => key in document.definitions);
  const $ref = `github.json#/definitions/${definition}`;
  const { check } = compileSchema({ $ref }, { schemas: { "github.json": document } });
  return examples.map((payload, index) => ({
    name: `${name}[${index}]`,
    payload,
    check,
    validate: ajv.getSchema($ref),
  }));
});

function* leaves(value, path = []) {
  if (typeof value !== "object" || value === null) yield path;
  else
    for (const [key, member] of Object.entries(value))
      yield* leaves(member, [...path, Array.isArray(value) ? Number(key) : key]);
}

function replaced(value, [key, ...rest], leaf) {
  if (key === undefined) return leaf;
  return Object.assign(Array.isArray(value) ? [...value] : { ...value }, {
    [key]: replaced(value[key], rest, leaf),
  });
}

it("gives Ajv's verdict on each of GitHub's example payloads", () => {
  const differing = examples.filter(
    ({ payload, check, validate }) => validate(payload) !== (check(payload).findings.length === 0),
  );
  expect(differing.map(({ name, payload, check }) => [name, check(payload).findings[0]])).toEqual([]);
  expect(examples.length).toBeGreaterThan(300);
});

it("reports a broken field at that field's path, and nowhere else", () => {
  const misplaced = [];
  let rejected = 0;
  for (const { name, payload, check } of examples.filter(
    ({ payload, check }) => check(payload).findings.length === 0,
  )) {
    for (const [index, path] of [...leaves(payload)].entries()) {
      if (path.length > 1 && index % 7 !== 0) continue;
      const paths = new Set(check(replaced(payload, path, [[]])).findings.map((finding) => finding.path));
      // Some fields are free, and a few may be lists.
      if (paths.size > 0) rejected++;
      const expected = formatPath(path);
      if ([...paths].some((found) => found !== expected && found !== `${expected}[0]`))
        misplaced.push([name, expected, ...paths]);
    }
  }
  expect(misplaced).toEqual([]);
  expect(rejected).toBeGreaterThan(5000);
});
