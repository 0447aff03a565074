import { js } from "../../emit/code.js";
import { conjuncts } from "../../schema/graph.js";
import { restOf, tupleOf } from "../../schema/members.js";
import type { SchemaNode } from "../../schema/node.js";
import { appliedTo } from "../../walk/applied.js";
import { defineKeyword } from "../keyword.js";

export const unevaluatedItems = defineKeyword({
  name: "unevaluatedItems",
  vocabulary: "unevaluated",
  since: 2019,
  on: "array",
  holds: "schemas",
  applies: "some members",
  emit(site, schema) {
    const { node: owner, program } = site;
    const takesAll = (node: SchemaNode) => restOf(node) || (node !== owner && node.settings.unevaluatedItems);
    const certain = conjuncts(owner);
    if (schema.acceptsAll || certain.some(takesAll)) return;

    const evaluates = (applied: SchemaNode[], index: number, item: unknown, depth: number) =>
      applied.some((node) => {
        if (index < tupleOf(node).length || takesAll(node)) return true;
        const { contains } = node.settings;
        return contains && node.location.dialect.version >= 2020 && program.passes(contains, item, depth);
      });
    const applied = site.local(js`undefined`);
    site.eachItem(Math.max(...certain.map((node) => tupleOf(node).length)), (member) => {
      site.line(js`${applied} ??= ${appliedTo}(${[owner]}, ${site.value}, depth, ${program});`);
      site.line(js`if (${evaluates}(${applied}, ${member.key}, ${member.value}, depth + 1)) continue;`);
      site.applyToItem(schema, member, "unevaluatedItems");
    });
  },
});
