import { js } from "../../emit/code.js";
import type { Faults } from "../../report/faults.js";
import { defineKeyword } from "../keyword.js";

export const propertyNames = defineKeyword({
  name: "propertyNames",
  vocabulary: "applicator",
  since: 6,
  on: "object",
  holds: "schemas",
  applies: "some members",
  emit(site, schema) {
    site.eachKey(({ key }) => {
      if (!site.explaining) site.line(js`if (!${site.passes(schema, key)}) return false;`);
      else site.line(js`${blameKey}(faults, ${key}, ${site.program}.explain(${schema}, ${key}, depth + 1));`);
    });
  },
});

function blameKey(faults: Faults, key: string, found: Faults): void {
  for (const { complaint, message } of found.list) {
    const { expected, demand } = complaint;
    faults.add(
      { code: "propertyNames", expected, demand: `is a key that ${demand}`, shows: "key", message },
      key,
      [key],
    );
  }
}
