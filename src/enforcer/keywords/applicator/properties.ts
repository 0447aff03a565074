import { js } from "../../emit/code.js";
import type { SchemaNode } from "../../schema/node.js";
import { defineKeyword } from "../keyword.js";
import { missingKey } from "../validation/required.js";

const isListed = ({ settings }: SchemaNode): boolean => (settings.const ?? settings.enum) !== undefined;

/** It also reports its own keys that are required and absent, so that violations come in the schema's order. */
export const properties = defineKeyword({
  name: "properties",
  vocabulary: "applicator",
  on: "object",
  holds: "map",
  applies: "members",
  emit(site, schemas) {
    const entries = [...schemas];
    // The wrong branch of a union then fails at its tag, before any real work.
    if (!site.explaining) entries.sort(([, a], [, b]) => Number(isListed(b)) - Number(isListed(a)));
    for (const [key, schema] of entries) {
      const member = { key, value: site.field(key) };
      const absent = () => site.fail(() => missingKey(site.node, key), member);
      const required = site.node.settings.required?.has(key);
      site.when(
        js`${member.value} !== undefined`,
        () => site.applyToKey(schema, member),
        required ? absent : undefined,
      );
    }
  },
});
