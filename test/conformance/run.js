// `npm run conformance`: the official JSON Schema test suite and ODCS's examples, against the built code.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { KNOWN_MISSES } from "./known-misses.js";
import { checkOdcs, ODCS_SCHEMA } from "./odcs.js";
import { runSuite } from "./suite.js";

const REQUIRED_DRAFTS = ["draft4", "draft7", "draft2020-12"];
const MIN_FORMAT_SHARE = 0.97;

const HOW_TO_GET = `WEIR_CONFORMANCE_DIR must name a folder that holds the JSON Schema test suite as json-schema/,
and the Open Data Contract Standard's examples and JSON Schema as odcs/:

  git clone https://github.com/json-schema-org/JSON-Schema-Test-Suite /tmp/conformance/json-schema
  git -C /tmp/conformance/json-schema checkout 44401e0c
  git clone https://github.com/bitol-io/open-data-contract-standard /tmp/odcs
  git -C /tmp/odcs checkout e6a1c66
  mkdir /tmp/conformance/odcs
  cp /tmp/odcs/docs/examples/*/*.odcs.yaml /tmp/odcs/schema/${ODCS_SCHEMA} /tmp/conformance/odcs
  WEIR_CONFORMANCE_DIR=/tmp/conformance npm run conformance`;

const parent = process.env.WEIR_CONFORMANCE_DIR;
if (
  !parent ||
  !["json-schema/tests", `odcs/${ODCS_SCHEMA}`].every((part) => existsSync(join(parent, part)))
) {
  console.error(HOW_TO_GET);
  process.exit(2);
}

const parts = runSuite(join(parent, "json-schema"));
const failures = [];
const ran = (draft, kind) =>
  parts.find((part) => part.draft === draft && part.kind === kind && part.total > 0);

for (const { draft, kind, total, misses } of parts) {
  console.log(`${draft.padEnd(13)} ${kind.padEnd(16)} ${total - misses.length} of ${total}`);
  for (const { name, outcome } of misses) {
    const known = kind === "required" ? undefined : KNOWN_MISSES.find(({ test }) => test.test(name));
    console.log(`  ${name}: ${outcome}\n    ${known?.why ?? "FAILED"}`);
    if (!known) failures.push(name);
  }
}
for (const draft of REQUIRED_DRAFTS) {
  if (!ran(draft, "required")) failures.push(`the suite has no tests for ${draft}`);
}
const formats = ran("draft2020-12", "optional/format");
if (!formats || 1 - formats.misses.length / formats.total < MIN_FORMAT_SHARE) {
  failures.push(`less than ${MIN_FORMAT_SHARE * 100}% of draft2020-12/optional/format passed`);
}

const odcs = await checkOdcs(join(parent, "odcs"));
for (const line of odcs.lines) console.log(line);
failures.push(...odcs.failures);

for (const failure of failures) console.error(`FAILED ${failure}`);
process.exitCode = failures.length > 0 ? 1 : 0;
