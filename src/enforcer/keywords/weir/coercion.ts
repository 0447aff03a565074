import { quote } from "../../../value/text.js";
import { COERCIONS } from "../../coercions/index.js";
import { defineKeyword } from "../keyword.js";

export const coercion = defineKeyword({
  name: "coercion",
  vocabulary: "weir",
  read(value, reading) {
    const names: unknown[] = [value].flat();
    return names.flatMap((name, index) => {
      const path = Array.isArray(value) ? [index] : [];
      if (typeof name !== "string")
        return reading.refuse('"coercion" must be a name, or a list of names', path) ?? [];
      const { found, guess } = reading.lookUp(name, COERCIONS, reading.options.extensions?.coercions);
      if (!found) return reading.refuse(`unknown coercion ${quote(name)}.${guess}`, path) ?? [];
      return [{ name, convert: found }];
    });
  },
});
