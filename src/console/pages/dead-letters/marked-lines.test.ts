import { expect, test } from "vitest";
import { markedLines } from "./marked-lines.js";

test("marks may overlap, an error outweighs a warning, and one that spans lines is cut to its first", () => {
  const at = (start, end, severity) => ({ severity, place: { start, end } });
  const violations = [at(0, 14, "error"), at(2, 11, "warning"), at(9, 11, "error"), { severity: "error" }];
  expect(markedLines('{\n  "a": 12,\n}', violations)).toEqual([
    { pieces: [{ text: "{", severity: "error" }], violations: [violations[0]] },
    {
      pieces: [{ text: '  "a": ', severity: "warning" }, { text: "12", severity: "error" }, { text: "," }],
      violations: [violations[1], violations[2]],
    },
    { pieces: [{ text: "}" }], violations: [] },
  ]);
});
