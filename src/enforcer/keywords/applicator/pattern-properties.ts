import { js } from "../../emit/code.js";
import { defineKeyword } from "../keyword.js";

export const patternProperties = defineKeyword({
  name: "patternProperties",
  vocabulary: "applicator",
  on: "object",
  holds: "map",
  applies: "members",
  read: (_schemas, reading) =>
    [...reading.subschemasByName()].flatMap(([source, node]) => {
      const pattern = reading.pattern(source, source);
      return pattern ? [{ pattern, node }] : [];
    }),
  emit(site, entries) {
    site.eachKey((member) => {
      for (const { pattern, node } of entries) {
        site.when(js`${pattern.test}(${member.key})`, () => site.applyToKey(node, member));
      }
    });
  },
});
