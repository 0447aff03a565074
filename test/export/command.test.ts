import { expect, it } from "vitest";
import { EXPORT_KINDS } from "../../src/evolution/exports/index.js";
import { folderWith, runWeir } from "../weir.js";

const version = (status) => ({ status, fields: { id: "string" } });
const exporting = (cwd, ...args) => runWeir(["export", ...args], { cwd });

it.each([
  ["orders", "1.1.0"],
  ["orders@~1.0", "1.0.0"],
  ["orders@2.0.0", "2.0.0"],
  ["contracts/orders", "1.1.0"],
  ["contracts/orders/2.0.0.yaml", "2.0.0"],
])("exports %s in version %s", async (argument, chosen) => {
  const folder = folderWith({
    "contracts/orders/1.0.0.yaml": version("deprecated"),
    "contracts/orders/1.1.0.yaml": version("active"),
    "contracts/orders/2.0.0.yaml": version("draft"),
  });
  const { status, stdout, stderr } = await exporting(folder, argument, "--as", "typescript");
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(stdout).toContain(`"orders" ${chosen}.`);
});

it("takes --strict and --extensions, and writes a large result whole", async () => {
  const fields = Object.fromEntries(Array.from({ length: 5000 }, (_, index) => [`field${index}`, "sku"]));
  const folder = folderWith({
    "a.yaml": { fields },
    "own.mjs": 'export const formats = { sku: { type: "string", test: () => true } };',
  });
  const { stdout, stderr } = await exporting(
    folder,
    "a.yaml",
    "--as",
    "json-schema",
    "--strict",
    "--extensions",
    "own.mjs",
  );
  expect(JSON.parse(stdout).additionalProperties).toBe(false);
  expect(stderr).toBe(
    'not expressed: the format "sku" (at field0, field1, field2, field3, field4 and 4995 more)\n',
  );
});

it.each([
  [["a.yaml"], "--as"],
  [["a.yaml", "--as", "avro"], EXPORT_KINDS.join(", ")],
  [["missing.yaml", "--as", "zod"], "missing.yaml"],
  [["broken.yaml", "--as", "zod"], 'broken.yaml:1:11  unknown keyword "minLenght"'],
  [["orders@^9", "--as", "zod"], "^9"],
  [["refunds", "--as", "zod"], "refunds"],
])("refuses %j", async (args, cause) => {
  const folder = folderWith({
    "a.yaml": version("active"),
    "broken.yaml": "schema: { minLenght: 1 }",
    "contracts/orders/1.0.0.yaml": version("active"),
  });
  const { status, stdout, stderr } = await exporting(folder, ...args);
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toContain(cause);
  expect(stderr).not.toMatch(/^\s+at /m);
});
