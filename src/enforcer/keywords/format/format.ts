import { quote } from "../../../value/text.js";
import { js } from "../../emit/code.js";
import { TYPE_TESTS } from "../../emit/kinds.js";
import { FORMATS } from "../../formats/index.js";
import { defineKeyword } from "../keyword.js";
import { failingOnThrow } from "../weir/validations.js";

export const format = defineKeyword({
  name: "format",
  vocabulary: "format",
  read(name: string, reading) {
    const { formats, extensions } = reading.options;
    if (formats === "annotate" && !reading.dialect.assertsFormats) return { name, asserted: undefined };
    const { found, guess } = reading.lookUp(name, FORMATS, extensions?.formats);
    if (!found) reading.unknown(`unknown format ${quote(name)}.${guess}`);
    if (!found || found === FORMATS[name]) return { name, asserted: found };
    return { name, asserted: { type: found.type, test: failingOnThrow(found) } };
  },
  emit(site, { name, asserted }) {
    if (!asserted) return;
    site.assert(js`!(${TYPE_TESTS[asserted.type](site.value)}) || ${asserted}.test(${site.value})`, () => ({
      code: "format",
      expected: name,
      demand: `must be a valid ${name}`,
    }));
  },
});
