// What every database must do for concepts and proposals.

import { expect, test } from "vitest";
import { review } from "../../src/store/semantic/review.ts";
import { Steward } from "../../src/store/semantic/steward.ts";
import { ADA, logOf, storeAt } from "./stage.js";

const BOB = { name: "bob" };
const add = (concept, set) => ({ action: "add_concept", concept, set });
const under = (from, to) => ({ action: "add_relationship", from, relation: "broader", to });
const SHOP = [{ action: "add_scheme", scheme: "shop" }, add("shop.a"), add("shop.b"), add("shop.größe")];

const stewardOf = (store, reviewing = review) =>
  new Steward({ vocabulary: store.semantic, usages: async () => [], review: reviewing });
const approve = (steward, number) => steward.approve(number, BOB, undefined, () => undefined);

async function propose(store, changes) {
  const steward = stewardOf(store);
  return (await steward.propose(await steward.check(changes, ADA), "Because.", ADA)).proposal.number;
}

/** Approves each from a process of its own, and holds all back until each has checked against the same state. */
function race(address, numbers) {
  let open;
  const all = new Promise((resolve) => {
    open = resolve;
  });
  let left = numbers.length;
  async function inStep(submitted) {
    if (--left === 0) open();
    await all;
    return review(submitted);
  }
  return Promise.all(numbers.map((number) => approve(stewardOf(storeAt(address), inStep), number)));
}

export function conceptsSuite(fresh) {
  async function shop() {
    const address = await fresh();
    const store = storeAt(address);
    await approve(stewardOf(store), await propose(store, SHOP));
    return { address, store };
  }

  test("keeps each revision of a concept, through its removal and return, and logs each step", async () => {
    const { address, store } = await shop();
    const set = { definition: "A NUL \0, a quote ' and half a pair \ud83d.", constraints: { const: 0.1 } };
    for (const change of [
      { action: "change_concept", concept: "shop.größe", set },
      { action: "remove_concept", concept: "shop.größe" },
      add("shop.größe", { pii: true }),
    ])
      await approve(stewardOf(store), await propose(store, [change]));
    await store.semantic.close(await propose(store, [add("shop.never")]), "rejected", BOB);

    const { semantic } = storeAt(address);
    expect(await semantic.schemes()).toEqual([
      { weir: 1, scheme: "shop", concepts: { a: {}, b: {}, größe: { pii: true } } },
    ]);
    const { items } = await semantic.history("shop.größe");
    expect(items.map(({ revision, value }) => [revision, value])).toEqual([
      [4, { pii: true }],
      [3, null],
      [2, set],
      [1, {}],
    ]);
    expect((await logOf(store)).slice(-4)).toEqual([
      "ada proposed",
      "bob approved",
      "ada proposed",
      "bob rejected",
    ]);
  });

  test.each([
    ["a cycle", [under("shop.a", "shop.b")], [under("shop.b", "shop.a")], "broader than itself"],
    [
      "a dangling relationship",
      [under("shop.a", "shop.b")],
      [{ action: "remove_concept", concept: "shop.b" }],
      "unknown concept",
    ],
    [
      "a concept without its scheme",
      [add("shop.c")],
      [{ action: "remove_scheme", scheme: "shop" }],
      "without its scheme",
    ],
    ["a lost change", [add("shop.c", { unit: "g" })], [add("shop.c", { unit: "kg" })], "added meanwhile"],
  ])("two approvals that race cannot make %s", async (_, first, second, cause) => {
    const { address, store } = await shop();
    const outcomes = await race(address, [await propose(store, first), await propose(store, second)]);
    expect(outcomes.map(({ proposal, refused }) => proposal?.state ?? refused).sort()).toEqual([
      "approved",
      "conflict",
    ]);
    expect(outcomes.find(({ refused }) => refused).problems[0].message).toContain(cause);
    expect((await store.semantic.proposals()).items.map(({ state }) => state).sort()).toEqual([
      "approved",
      "approved",
      "open",
    ]);
  });

  test("racing approvals that agree all stand, and one proposal is approved once", async () => {
    const { address, store } = await shop();
    const [c, d] = [await propose(store, [add("shop.c")]), await propose(store, [add("shop.d")])];
    const outcomes = await race(address, [c, d, d]);
    expect(outcomes.flatMap(({ problems = [] }) => problems.map(({ message }) => message))).toEqual([
      `proposal ${d} is approved already.`,
    ]);
    expect(Object.keys((await store.semantic.schemes())[0].concepts)).toEqual(["a", "b", "c", "d", "größe"]);
  });
}
