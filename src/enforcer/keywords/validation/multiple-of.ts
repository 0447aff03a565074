import { isMultipleOf } from "../../../value/exact-number.js";
import { js } from "../../emit/code.js";
import { defineKeyword } from "../keyword.js";

export const multipleOf = defineKeyword({
  name: "multipleOf",
  vocabulary: "validation",
  on: "number",
  emit(site, divisor) {
    const expected = `a multiple of ${divisor}`;
    site.assert(js`${isMultipleOf}(${site.value}, ${divisor})`, () => ({
      code: "multipleOf",
      expected,
      demand: `must be ${expected}`,
    }));
  },
});
