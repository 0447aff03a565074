import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, sep } from "node:path";
import { decodeJson } from "../../dist/codec/json.js";
import { compileSchema } from "../../dist/enforcer/index.js";
import { DEFAULT_LIMITS } from "../../dist/value/limits.js";

const DRAFTS = ["4", "6", "7", "2019-09", "2020-12"];
const KINDS = { required: "", optional: "optional", "optional/format": "optional/format" };

// Weir's own decoder, which keeps the digits of big numbers.
const readJson = (file) => decodeJson(readFileSync(file), DEFAULT_LIMITS);

function jsonFiles(folder, recursive = false) {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { recursive })
    .filter((name) => name.endsWith(".json"))
    .sort();
}

/** For each draft that the suite has, and each kind of test: `{ draft, kind, total, misses }`. */
export function runSuite(root) {
  // The tests name these under this address. They are handed over, and nothing is fetched.
  const remotes = jsonFiles(join(root, "remotes"), true).map((name) => [
    `http://localhost:1234/${name.replaceAll(sep, "/")}`,
    readJson(join(root, "remotes", name)),
  ]);
  const schemas = Object.fromEntries(remotes);

  return DRAFTS.filter((draft) => existsSync(join(root, `tests/draft${draft}`))).flatMap((draft) =>
    Object.entries(KINDS).map(([kind, below]) => {
      const folder = join(root, `tests/draft${draft}`, below);
      const formats = kind === "optional/format" ? "assert" : "annotate";
      const options = { draft, schemas, formats, unknownKeywords: "annotate" };
      const results = jsonFiles(folder).flatMap((file) =>
        readJson(join(folder, file)).flatMap((group) => runGroup(`draft${draft}/${file}`, group, options)),
      );
      return {
        draft: `draft${draft}`,
        kind,
        total: results.length,
        misses: results.filter((r) => r.outcome),
      };
    }),
  );
}

function runGroup(file, { description, schema, tests }, options) {
  return tests.map((test) => {
    const name = `${file} > ${description} > ${test.description}`;
    try {
      return { name, outcome: outcomeOf(schema, test, options) };
    } catch (error) {
      return { name, outcome: `refused (${error.message})` };
    }
  });
}

function outcomeOf(schema, { data, valid }, options) {
  const { findings } = compileSchema(schema, options).check(data);
  if (valid === (findings.length === 0)) return undefined;
  return valid ? `rejected (${findings[0].message})` : "accepted";
}
