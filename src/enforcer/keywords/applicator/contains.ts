import { js } from "../../emit/code.js";
import { counted } from "../../report/complaint.js";
import { defineKeyword } from "../keyword.js";

export const contains = defineKeyword({
  name: "contains",
  vocabulary: "applicator",
  since: 6,
  on: "array",
  holds: "schemas",
  applies: "some members",
  emit(site, schema) {
    const { minContains, maxContains } = site.node.settings;
    const least = minContains ?? 1;
    const enough = maxContains === undefined ? least : Math.max(least, maxContains + 1);
    const count = site.local(js`0`);
    site.eachItem(0, ({ value }) =>
      site.line(js`if (${site.passes(schema, value)} && ++${count} >= ${enough}) break;`),
    );

    const complaint = (code: string, bound: string, limit: number) => () => {
      const expected = `${bound} ${counted(limit, "matching item")}`;
      return { code, expected, demand: `must have ${expected}` };
    };
    site.assert(
      js`${count} >= ${least}`,
      complaint(minContains === undefined ? "contains" : "minContains", "at least", least),
    );
    if (maxContains === undefined) return;
    site.assert(js`${count} <= ${maxContains}`, complaint("maxContains", "at most", maxContains));
  },
});

export const containsBounds = (["minContains", "maxContains"] as const).map((name) =>
  defineKeyword({
    name,
    vocabulary: "validation",
    since: 2019,
    read: (limit, reading) =>
      reading.node.settings.contains
        ? Number(limit)
        : reading.warn(`"${name}" has no effect without "contains"`),
  }),
);
