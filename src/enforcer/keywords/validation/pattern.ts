import { js } from "../../emit/code.js";
import { defineKeyword } from "../keyword.js";

export const pattern = defineKeyword({
  name: "pattern",
  vocabulary: "validation",
  on: "string",
  read: (source: string, reading) => reading.pattern(source),
  emit(site, { source, test }) {
    site.assert(js`${test}(${site.value})`, () => ({
      code: "pattern",
      expected: source,
      demand: `must match ${source}`,
    }));
  },
});
