import { execFileSync, spawnSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, it } from "vitest";
import * as library from "../../src/index.js";
import { folderWith } from "./folder.js";

it("exports these names, which can never be taken back", () => {
  expect(Object.keys(library).sort()).toEqual([
    ...["ContractViolationError", "ExactNumber", "LoadError", "NOT_COERCIBLE", "WeirError"],
    ...[
      "checkCsvHeader",
      "checkCsvRows",
      "defineContract",
      "diffContracts",
      "enforce",
      "guard",
      "loadContract",
      "loadContracts",
      "parseContract",
    ],
  ]);
});

it("loads no broker or server code, also once a contract has been loaded and used", () => {
  const hooks = `import { writeSync } from "node:fs";
    export async function resolve(specifier, context, next) {
      const resolved = await next(specifier, context);
      writeSync(1, resolved.url + "\\n");
      return resolved;
    }`;
  const hooksUrl = pathToFileURL(join(folderWith({ "hooks.mjs": hooks }), "hooks.mjs"));
  const code = `import { createRequire, register } from "node:module";
    register(${JSON.stringify(hooksUrl)});
    const { loadContract } = await import("weir-contracts");
    (await loadContract("contracts/orders")).check({});
    console.log(Object.keys(createRequire(import.meta.url).cache).join("\\n"));`;
  const loaded = execFileSync(process.execPath, ["--input-type=module", "--eval", code], { encoding: "utf8" })
    .replaceAll("\\", "/")
    .split("\n");
  expect(loaded.some((url) => url.endsWith("dist/enforcer/index.js"))).toBe(true);
  const heavy =
    /node_modules\/(kafkajs|amqplib|pino|prom-client|commander)\/|dist\/(transport|server|route|telemetry|config|cli)\/[^/]+$|^node:(http|https|tls)$/;
  expect(loaded.filter((url) => heavy.test(url))).toEqual([]);
});

it("has types that follow a zod schema, a given type and a guarded function", () => {
  const folder = folderWith({
    "use.mts": `import { z } from "zod";
      import { type Contract, defineContract, enforce, guard, loadContract, type Violation } from "weir-contracts";
      const schema = z.object({ n: z.number() });
      const n: number = defineContract(schema).assert({}).n + defineContract({ name: "a", schema }).assert({}).n;
      // @ts-expect-error
      const text: string = defineContract(schema).assert({}).n;
      const typed: Contract<{ id: string }> = await loadContract<{ id: string }>("a.yaml");
      const result = typed.check(1);
      const id: string = result.valid ? result.value.id : "";
      // @ts-expect-error
      result.value.id;
      const errors: Violation[] = [...enforce(typed, 1, { strict: true }), ...enforce(schema, 1)];
      const sum: Promise<number> = guard(async (a: { id: string }, b: number) => b, { input: typed })({ id }, n);
      const standard: z.core.$ZodStandardSchema<typeof schema>["validate"] = defineContract(schema)["~standard"].validate;
      defineContract({ fields: {} }, { draft: "7", extensions: { formats: { a: { type: "string", test: (a) => a.length > 0 } } } });`,
    "tsconfig.json": {
      compilerOptions: {
        ...{
          strict: true,
          noEmit: true,
          skipLibCheck: true,
          module: "nodenext",
          target: "es2023",
          types: ["node"],
        },
        paths: { "weir-contracts": [resolve("dist/index.d.ts")] },
      },
    },
  });
  symlinkSync(resolve("node_modules"), join(folder, "node_modules"), "junction");
  const { status, stdout } = spawnSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", folder], {
    encoding: "utf8",
  });
  expect([stdout, status]).toEqual(["", 0]);
});
