// Makes contracts, and runs or compiles what is exported from them.

import { spawnSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import Ajv2020 from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import { transformWithEsbuild } from "vite";
import { z } from "zod";
import { compileContract } from "../../src/contract/compile-contract.js";
import { readContracts } from "../../src/contract/read-contract.js";
import { documentOf } from "../../src/document/document.js";
import { exportContract } from "../../src/evolution/exports/index.js";
import { folderWith, ROOT } from "../weir.js";

/** A contract named `sample`, unless it says otherwise. */
export function contractOf(written, options = {}) {
  const document = documentOf({ weir: 1, name: "sample", version: "1.0.0", ...written }, "sample.yaml");
  const [reading] = readContracts({ document, uri: "file:///sample.yaml" }, options.extensions);
  return compileContract(reading, { documents: new Map(), missing: new Map() }, options);
}

export const accepts = (contract, value) =>
  !contract.judge(value).findings.some(({ severity }) => severity === "error");

export function newAjv(options = {}) {
  const quick = { allErrors: true, inlineRefs: false, code: { optimize: false } };
  return addFormats(
    new Ajv2020({ strict: false, strictSchema: false, ownProperties: true, ...quick, ...options }),
  );
}

/** `{ text, losses, accepts }`, with Ajv as the judge. */
export async function asJsonSchema(contract, extensions, ajv = newAjv()) {
  const exported = await exportContract(contract, "json-schema", extensions);
  return { ...exported, accepts: ajv.compile(JSON.parse(exported.text)) };
}

/** `{ text, losses, schema, accepts }` */
export async function asZod(contract, extensions, name = "Sample") {
  const exported = await exportContract(contract, "zod", extensions);
  const { code } = await transformWithEsbuild(exported.text, "zod.ts", { format: "cjs", tsconfigRaw: "{}" });
  const module = { exports: {} };
  new Function("module", "require", code)(module, () => ({ z }));
  const schema = module.exports[name];
  return { ...exported, schema, accepts: (value) => schema.safeParse(value).success };
}

/** What a strict TypeScript compiler says against these files. */
export function compilerErrors(files) {
  const compilerOptions = {
    ...{
      strict: true,
      noUncheckedIndexedAccess: true,
      exactOptionalPropertyTypes: true,
      noUnusedLocals: true,
    },
    ...{
      target: "es2022",
      module: "nodenext",
      types: [],
      skipLibCheck: true,
      declaration: true,
      noEmit: true,
    },
  };
  const folder = folderWith({
    ...files,
    "tsconfig.json": { compilerOptions },
    "package.json": { type: "module" },
  });
  symlinkSync(join(ROOT, "node_modules"), join(folder.path, "node_modules"), "junction");
  const tsc = join(ROOT, "node_modules/typescript/bin/tsc");
  const { status, stdout, stderr } = spawnSync(process.execPath, [tsc], {
    cwd: folder.path,
    encoding: "utf8",
  });
  return status === 0
    ? []
    : [`status ${status}`, ...`${stdout}${stderr}`.match(/^\S.{0,300}/gm).slice(0, 20)];
}
