// Loads each of the standard's example contracts, and holds exports to the standard's JSON Schema.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import Ajv2019 from "ajv/dist/2019.js";
import addFormats from "ajv-formats";
import { parse } from "yaml";
import { loadCatalog } from "../../dist/catalog/load-catalog.js";
import { exportContract } from "../../dist/evolution/exports/index.js";
import { parseContract } from "../../dist/index.js";

export const ODCS_SCHEMA = "odcs-json-schema-v3.1.0.json";

/** Contracts in Weir's own format, whose exports use what the examples' do not. */
const OWN = ["../../contracts", "../export/every-kind.yaml"].map((path) =>
  fileURLToPath(new URL(path, import.meta.url)),
);

/** `{ lines, failures }` */
export async function checkOdcs(folder) {
  const ajv = addFormats(new Ajv2019({ strict: false, code: { optimize: false } }));
  const validate = ajv.compile(JSON.parse(readFileSync(join(folder, ODCS_SCHEMA), "utf8")));
  const files = readdirSync(folder).filter((name) => name.endsWith(".odcs.yaml"));
  const failures = files.length === 0 ? ["there is no ODCS contract"] : [];
  const counts = { loaded: 0, withoutSchema: 0, exports: 0, valid: 0 };

  async function checkExports(name, { contracts }) {
    for (const contract of contracts) {
      counts.exports++;
      const { text } = await exportContract(contract, "odcs");
      // Throws if it does not load again.
      parseContract(text);
      if (validate(parse(text))) counts.valid++;
      else failures.push(`${name}#${contract.name}: ${ajv.errorsText(validate.errors)}`);
    }
  }

  for (const name of files) {
    try {
      const catalog = await loadCatalog(join(folder, name));
      counts.loaded++;
      const objects = parse(readFileSync(join(folder, name), "utf8")).schema?.length ?? 0;
      const saysSo = catalog.warnings.some(({ message }) => message.includes("has no schema"));
      if (saysSo) counts.withoutSchema++;
      if (saysSo !== (objects === 0) || catalog.contracts.length !== Math.max(objects, 1))
        failures.push(
          `${name}: ${catalog.contracts.length} contracts for ${objects} objects, or a wrong warning`,
        );
      await checkExports(name, catalog);
    } catch (error) {
      failures.push(`${name}: ${error.message}`);
    }
  }
  for (const path of OWN) await checkExports(path, await loadCatalog(path));

  const line = (what, figure) => `${"odcs".padEnd(13)} ${what.padEnd(16)} ${figure}`;
  const lines = [
    line(
      "contracts load",
      `${counts.loaded} of ${files.length}; ${counts.withoutSchema} say that they have no schema`,
    ),
    line("exports valid", `${counts.valid} of ${counts.exports}`),
  ];
  return { lines, failures };
}
