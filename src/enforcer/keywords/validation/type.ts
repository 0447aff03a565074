import type { JsonType } from "../../../value/shape.js";
import { anyOfCode, js } from "../../emit/code.js";
import { TYPE_TESTS } from "../../emit/kinds.js";
import { wrongType } from "../../report/complaint.js";
import { defineKeyword } from "../keyword.js";

export const type = defineKeyword({
  name: "type",
  vocabulary: "validation",
  read(names: JsonType | JsonType[], { schema, dialect }) {
    const nullable = dialect.keywords.has("nullable") && schema.nullable === true;
    return [...new Set<JsonType>([names, nullable ? (["null"] as const) : []].flat())];
  },
  emit(site, types) {
    const hasKeys = site.node.keywords.some(({ on }) => on === "object");
    const tests = types.map((name) =>
      name === "object" && hasKeys ? js`${site.object} !== undefined` : TYPE_TESTS[name](site.value),
    );
    site.when(js`!${anyOfCode(tests)}`, () => {
      site.fail(() => wrongType(types));
      // The other keywords rely on the type, and would only repeat the news.
      if (site.explaining) site.line(js`return;`);
    });
  },
});
