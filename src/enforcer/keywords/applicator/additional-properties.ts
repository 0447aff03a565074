import { anyOfCode, type Code, js } from "../../emit/code.js";
import type { SchemaNode } from "../../schema/node.js";
import { defineKeyword } from "../keyword.js";

export const additionalProperties = defineKeyword({
  name: "additionalProperties",
  vocabulary: "applicator",
  on: "object",
  holds: "schemas",
  applies: "members",
  emit(site, schema) {
    if (schema.acceptsAll) return;
    const { properties, required } = site.node.settings;
    const checkOthers = () =>
      site.eachKey((member) => {
        site.when(js`!${isDeclared([site.node], member.key)}`, () => site.applyToKey(schema, member));
      });
    if (!properties || site.explaining) {
      checkOthers();
      return;
    }
    // Counting is quicker than looking each key up, and proves that there is no other.
    const optional = [...properties.keys()].filter((key) => !required?.has(key));
    const declared = site.local(js`${properties.size - optional.length}`);
    for (const key of optional) site.line(js`if (${site.field(key)} !== undefined) ${declared}++;`);
    site.when(js`Object.keys(${site.object}).length !== ${declared}`, checkOthers);
  },
});

/** Whether `properties` or `patternProperties` covers a key in one of these schemas. */
export function isDeclared(nodes: readonly SchemaNode[], key: Code): Code {
  const names = new Set(nodes.flatMap(({ settings }) => [...(settings.properties?.keys() ?? [])]));
  const patterns = nodes.flatMap(({ settings }) => settings.patternProperties ?? []);
  const named =
    names.size > 8 ? [js`${names}.has(${key})`] : [...names].map((name) => js`${key} === ${name}`);
  return anyOfCode([...named, ...patterns.map(({ pattern }) => js`${pattern.test}(${key})`)]);
}
