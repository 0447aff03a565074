import { isNumeric } from "../../../value/exact-number.js";
import { isContainer } from "../../../value/json-object.js";
import { jsonEqual } from "../../../value/json-value.js";
import { anyOfCode, type Code, js } from "../../emit/code.js";
import { notAmong } from "../../report/complaint.js";
import { defineKeyword } from "../keyword.js";

/** Up to this many, comparing with each is quicker than a table. */
const FEW_VALUES = 12;

export const enumeration = defineKeyword({
  name: "enum",
  vocabulary: "validation",
  emit: (site, values) => site.assert(isAmong(site.value, values), () => notAmong("enum", values)),
});

export function isAmong(value: Code, values: readonly unknown[]): Code {
  const scalars = values.filter((listed) => !isContainer(listed));
  const tests =
    scalars.length > FEW_VALUES
      ? [js`${new Set(scalars)}.has(${value})`]
      : scalars.map((listed) => js`${value} === ${listed}`);
  // These can be equal without being identical: a number has three forms.
  const others = values.filter((listed) => isContainer(listed) || isNumeric(listed));
  const equalsOther = (given: unknown) => others.some((listed) => jsonEqual(listed, given));
  return anyOfCode(others.length > 0 ? [...tests, js`${equalsOther}(${value})`] : tests);
}
