import { expect, test } from "vitest";
import { JsonPart } from "./json-part.js";

let seed = 11;
const pick = (choices) => {
  seed = (seed * 48_271) % 2_147_483_647;
  return choices[seed % choices.length];
};
const some = (make) => Array.from({ length: pick([0, 1, 2, 3]) }, make);
const text = () => some(() => pick([...'"\\[]{},: \né😀'])).join("");
const list = (depth) => some(() => value(depth + 1));
const object = (depth) => Object.fromEntries(some(() => [text(), value(depth + 1)]));
const value = (depth) =>
  pick([text, () => pick([null, true, -1.5e-7, 0]), ...(depth < 4 ? [list, object] : [])])(depth);

function rebuilt(part) {
  if (part.isList) return part.items.map(rebuilt);
  return part.isObject
    ? Object.fromEntries([...part.members].map(([key, member]) => [key, rebuilt(member)]))
    : part.scalar;
}

test("the parts of any JSON are its values, and any cut of it is noticed", () => {
  for (let round = 0; round < 500; round++) {
    const whole = [value(0), value(0)];
    const bytes = Buffer.from(JSON.stringify(whole, null, pick([0, 1, "\t"])));
    expect(rebuilt(new JsonPart(bytes, 0))).toEqual(whole);
    expect(() => new JsonPart(bytes.subarray(0, seed % bytes.length), 0)).toThrow("ends in the middle");
  }
});
