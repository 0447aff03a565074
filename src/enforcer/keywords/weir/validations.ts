import { messageOf } from "../../../errors/weir-error.js";
import { isJsonObject } from "../../../value/json-value.js";
import { quote } from "../../../value/text.js";
import { js } from "../../emit/code.js";
import { VALIDATIONS } from "../../validations/index.js";
import { defineKeyword } from "../keyword.js";

export const validations = defineKeyword({
  name: "validations",
  vocabulary: "weir",
  read(value, reading) {
    if (!isJsonObject(value))
      return reading.refuse('"validations" must be a mapping from names to their arguments');
    return Object.entries(value).flatMap(([name, args]) => {
      const { found, guess } = reading.lookUp(name, VALIDATIONS, reading.options.extensions?.validations);
      if (!found) return reading.refuse(`unknown validation ${quote(name)}.${guess}`, [name], true) ?? [];
      try {
        const check = found(args);
        return [{ name, expected: check.expected, test: failingOnThrow(check) }];
      } catch (error) {
        return reading.refuse(`${name}: ${messageOf(error)}`, [name]) ?? [];
      }
    });
  },
  emit(site, checks) {
    // A value that its schema has already refused would only fail twice.
    site.when(site.explaining ? js`!faults.blamesValue` : js`true`, () => {
      for (const { name, expected, test } of checks) {
        const demand = `must ${expected.startsWith("length") ? "have" : "be"} ${expected}`;
        const complaint = { code: name, expected, demand, late: true };
        site.assert(js`${test}(${site.value})`, () => complaint);
      }
    });
  },
});

/** A user's check that throws on one message has not passed it, and must not stop the route. */
export function failingOnThrow(check: { test(value: never): boolean }): (value: unknown) => boolean {
  return (value) => {
    try {
      return check.test(value as never) === true;
    } catch {
      return false;
    }
  };
}
