import { isJsonObject } from "../../../value/json-value.js";
import { defineKeyword } from "../keyword.js";

export const recursiveRef = defineKeyword({
  name: "$recursiveRef",
  vocabulary: "core",
  since: 2019,
  until: 2019,
  holds: "reference",
  applies: "always",
  read(reference: string, reading) {
    if (reference !== "#") return reading.refuse('"$recursiveRef" must be "#"');
    const target = reading.resolve(reference);
    const dynamic = isJsonObject(target?.value) && target.value.$recursiveAnchor === true;
    return reading.follow((dynamic && reading.outermost("")) || target);
  },
  emit: (site, target) => site.apply(target),
});
