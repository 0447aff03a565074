import { expect, test } from "vitest";
import { nextLink } from "./link-header.js";

test.each([
  ['<a>; rel="prev", <b?x=1,2;3>; rel="next"', "b?x=1,2;3"],
  ["<a>;REL=Next,<b>;rel=last", "a"],
  ['<a>; title="x, <c>; rel=next \\" y"; rel=prev, <b>; hidden; rel = "last  next"', "b"],
  ['<a>; rel="next-archive", <b>; rel=prev; rel=next', undefined],
  ['<a>; rel=next; anchor="#part", <b>; rel=next;', "b"],
  ["", undefined],
  ["a; rel=next", null],
])("the next link of %s is %s", (header, link) => {
  expect(nextLink(header)).toBe(link);
});
