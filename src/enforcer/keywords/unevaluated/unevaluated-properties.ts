import { js } from "../../emit/code.js";
import { conjuncts, isInPlace, reach } from "../../schema/graph.js";
import { schemasOfKey } from "../../schema/members.js";
import type { SchemaNode } from "../../schema/node.js";
import { appliedTo } from "../../walk/applied.js";
import { isDeclared } from "../applicator/additional-properties.js";
import { defineKeyword } from "../keyword.js";

export const unevaluatedProperties = defineKeyword({
  name: "unevaluatedProperties",
  vocabulary: "unevaluated",
  since: 2019,
  on: "object",
  holds: "schemas",
  applies: "some members",
  emit(site, schema) {
    const { node: owner, program } = site;
    const takesAll = (node: SchemaNode) =>
      node.settings.additionalProperties || (node !== owner && node.settings.unevaluatedProperties);
    const certain = conjuncts(owner);
    if (schema.acceptsAll || certain.some(takesAll)) return;

    const evaluates = (applied: SchemaNode[], key: string) =>
      applied.some(
        (node) => node.settings.properties?.has(key) || takesAll(node) || schemasOfKey(node, key).length > 0,
      );
    const hasBranches = reach([owner], isInPlace).length > certain.length;
    const applied = site.local(js`undefined`);
    site.eachKey((member) => {
      site.line(js`if (${isDeclared(certain, member.key)}) continue;`);
      if (hasBranches) {
        site.line(js`${applied} ??= ${appliedTo}(${[owner]}, ${site.value}, depth, ${program});`);
        site.line(js`if (${evaluates}(${applied}, ${member.key})) continue;`);
      }
      site.applyToKey(schema, member);
    });
  },
});
