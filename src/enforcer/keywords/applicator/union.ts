import { type Code, js } from "../../emit/code.js";
import type { Site } from "../../emit/site.js";
import { defineKeyword, type Keyword } from "../keyword.js";

/** `anyOf` and `oneOf`, which differ only in how they count the branches that pass. */
export function union(name: "anyOf" | "oneOf", holds: (passes: Code[], site: Site) => Code): Keyword {
  const onlyOne = name === "oneOf";
  return defineKeyword({
    name,
    vocabulary: "applicator",
    holds: "schemas",
    applies: "sometimes",
    taken: (branches, { node, value, depth, program }) => program.union(node, branches).applied(value, depth),
    emit(site, branches) {
      const { node, value, program } = site;
      if (site.explaining) {
        site.line(js`${program.union(node, branches)}.explain(${value}, depth, ${onlyOne}, faults);`);
        return;
      }
      const accepted = node.settings.discriminator?.decides
        ? js`${program.union(node, branches)}.accepts(${value}, depth, ${onlyOne})`
        : holds(
            branches.map((branch) => site.passes(branch)),
            site,
          );
      site.line(js`if (!(${accepted})) return false;`);
    },
  });
}
