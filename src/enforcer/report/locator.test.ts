import fc from "fast-check";
import { expect, test } from "vitest";
import { compileSchema } from "../index.js";
import { Locator } from "./locator.js";

test("a path that was kept is located as a new one is", () => {
  const { shape } = compileSchema({
    properties: {
      a: { $ref: "#" },
      0: { type: "string" },
      list: { items: { $ref: "#" } },
      secret: { pii: true, additionalProperties: { $ref: "#" } },
    },
  });
  const used = new Locator(shape);
  const paths = fc.array(fc.constantFrom("a", "list", "secret", "other", "0", 0, 1), { maxLength: 4 });
  const check = (path) => void expect(used.locate(path)).toEqual(new Locator(shape).locate(path));
  fc.assert(fc.property(paths, check), { seed: 3, numRuns: 2000 });
});
