import { quote } from "../../../value/text.js";
import { js } from "../../emit/code.js";
import { notAmong } from "../../report/complaint.js";
import type { SchemaNode } from "../../schema/node.js";
import { defineKeyword } from "../keyword.js";

export const not = defineKeyword({
  name: "not",
  vocabulary: "applicator",
  holds: "schemas",
  applies: "sometimes",
  emit(site, excluded) {
    site.assert(js`!${site.passes(excluded)}`, () => {
      const expected = describe(excluded);
      return { code: "not", expected: `not ${expected}`, demand: `must not be ${expected}` };
    });
  },
});

function describe({ keywords, settings }: SchemaNode): string {
  if (keywords.filter(({ emit }) => emit).length === 1) {
    const values = settings.const ? [settings.const.value] : settings.enum;
    if (values) return notAmong("not", values).expected;
    if (settings.type) return `of type ${settings.type.join(" | ")}`;
    if (settings.required) return `an object with ${[...settings.required].map(quote).join(" and ")}`;
  }
  return "a match for the excluded schema";
}
