import { createRequire } from "node:module";
import { expect, it } from "vitest";
import { loadCatalog } from "../../src/catalog/load-catalog.js";
import { FORMATS } from "../../src/enforcer/formats/index.js";
import { exportContract } from "../../src/evolution/exports/index.js";
import { CONTRACTS, folderWith } from "../weir.js";
import { accepts, asJsonSchema, asZod, compilerErrors, contractOf } from "./exported.js";

const require = createRequire(import.meta.url);

async function filesOf(contracts) {
  const files = {};
  for (const [index, contract] of contracts.entries()) {
    for (const kind of ["zod", "typescript"])
      files[`${kind}-${index}.ts`] = (await exportContract(contract, kind)).text;
  }
  return files;
}

it("exports code that compiles, and whose types refuse a wrong value", async () => {
  const tree = {
    type: "object",
    required: ["kind"],
    properties: { kind: { enum: ["a", "b"] }, children: { type: "array", items: { $ref: "#" } } },
  };
  const flat = { kind: { $schema: { enum: ["a", "b"] } }, children: "any?" };
  const names = ["Object", "Array", "RegExp", "z", "class", "1", "", "a-b", "a_b", "Sample"];
  const awkward = {
    allOf: names.map((name) => ({ $ref: `#/$defs/${name}` })),
    $defs: Object.fromEntries(
      names.map((name) => [name, { pattern: "a", minProperties: 1, prefixItems: [{ $ref: "#" }] }]),
    ),
  };
  const formats = Object.fromEntries(
    Object.keys(FORMATS).map((format) => [format, { format, minLength: 1 }]),
  );
  const files = await filesOf([
    ...[{ schema: tree }, { fields: flat }, { schema: awkward }, { schema: { properties: formats } }].map(
      (each) => contractOf(each),
    ),
    ...(await loadCatalog(CONTRACTS)).contracts,
  ]);
  files["use.ts"] = `
    import type { z } from "zod";
    import type { Sample as Tree } from "./typescript-0.js";
    import type { Sample as ZodTree } from "./zod-0.js";
    import type { Sample as Flat } from "./zod-1.js";
    export const good: [Tree, z.infer<typeof ZodTree>, Flat] = [{ kind: "a", children: [{ kind: "b" }] }, { kind: "a" }, { kind: "b" }];
    // @ts-expect-error
    export const a: Tree = { kind: "a", children: [{ kind: "c" }] };
    // @ts-expect-error
    export const b: z.infer<typeof ZodTree> = { kind: "a", children: [{}] };
    // @ts-expect-error
    export const c: Flat = { kind: "c" };`;
  expect(compilerErrors(files)).toEqual([]);
});

async function github(pointer = "", strict = false) {
  const schema = require.resolve("@octokit/webhooks-schemas/schema.json");
  const folder = folderWith({ "sample.yaml": { name: "sample", strict, schema: `./github.json${pointer}` } });
  folder.write("github.json", require(schema));
  return (await loadCatalog(`${folder.path}/sample.yaml`)).contracts[0];
}

it("exports GitHub's webhook schema as code that compiles", async () => {
  expect(compilerErrors(await filesOf([await github()]))).toEqual([]);
});

it("keeps the verdicts on GitHub's issue events, under strict", async () => {
  const contract = await github("#/definitions/issues_event", true);
  const payloads = require("@octokit/webhooks-examples").find(({ name }) => name === "issues").examples;
  const all = payloads
    .filter((payload) => accepts(contract, payload))
    .flatMap((payload) => [
      payload,
      ...[{ id: "7" }, { extra: 1 }].map((change) => ({
        ...payload,
        sender: { ...payload.sender, ...change },
      })),
    ]);
  const expected = all.map((payload) => accepts(contract, payload));
  expect(expected.filter(Boolean).length).toBeGreaterThan(20);
  for (const exported of [await asJsonSchema(contract), await asZod(contract)]) {
    expect(all.map((payload) => exported.accepts(payload))).toEqual(expected);
  }
});
