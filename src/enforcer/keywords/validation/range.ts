import { compareNumbers, type Numeric } from "../../../value/exact-number.js";
import { js } from "../../emit/code.js";
import type { Site } from "../../emit/site.js";
import { defineKeyword, type Keyword } from "../keyword.js";

const RELATIONS = {
  minimum: { operator: js`>=`, sign: ">=", words: "at least" },
  maximum: { operator: js`<=`, sign: "<=", words: "at most" },
  exclusiveMinimum: { operator: js`>`, sign: ">", words: "greater than" },
  exclusiveMaximum: { operator: js`<`, sign: "<", words: "less than" },
};

function emitBound(site: Site, code: keyof typeof RELATIONS, limit: Numeric): void {
  const { operator, sign, words } = RELATIONS[code];
  const exact = js`${compareNumbers}(${site.value}, ${limit}) ${operator} 0`;
  const quick = js`typeof ${site.value} === "number" ? ${site.value} ${operator} ${limit} : ${exact}`;
  site.assert(typeof limit === "number" ? quick : exact, () => ({
    code,
    expected: `${sign} ${limit}`,
    demand: `must be ${words} ${limit}`,
  }));
}

/** In draft 4 the exclusive keyword is a flag on the other; since then it is a bound of its own. */
function bounds(name: "minimum" | "maximum", exclusive: "exclusiveMinimum" | "exclusiveMaximum"): Keyword[] {
  return [
    defineKeyword({
      name,
      vocabulary: "validation",
      on: "number",
      emit: (site, limit) =>
        emitBound(site, site.node.settings[exclusive] === true ? exclusive : name, limit),
    }),
    defineKeyword({
      name: exclusive,
      vocabulary: "validation",
      on: "number",
      emit(site, limit) {
        if (typeof limit !== "boolean") emitBound(site, exclusive, limit);
      },
    }),
  ];
}

export const range = [...bounds("minimum", "exclusiveMinimum"), ...bounds("maximum", "exclusiveMaximum")];
