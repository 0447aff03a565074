import { expect, test } from "vitest";
import { Refusal } from "../problem.js";
import { Usages } from "./usages.js";

test("compiles each version once, and one that costs too much hides no other", async () => {
  const versions = ["3.0.0", "2.0.0", "1.0.0"].map((version) => ({
    version,
    status: "active",
    digest: version,
  }));
  const fakeShelf = {
    all: async () => [{ name: "orders", governance: { owner: { team: "checkout" } }, versions }],
    open: async (_, version) => ({ handed: version }),
  };
  const jobs = [];
  const fakeWorkshop = {
    async run(_, handed) {
      jobs.push(handed.join());
      if (handed.includes("2.0.0")) throw new Refusal("too_costly", "too slow");
      return handed.map((version) => ({ version }));
    },
  };
  const usages = new Usages(fakeShelf, fakeWorkshop);
  await Promise.all([usages.all(), usages.all()]);
  versions[2].status = "retired";
  expect(await usages.all()).toMatchObject({
    usages: [
      { version: "3.0.0", status: "active", team: "checkout" },
      { version: "1.0.0", status: "retired", team: "checkout" },
    ],
    unread: [{ id: "orders 2.0.0" }],
  });
  expect(jobs).toEqual(["3.0.0,2.0.0,1.0.0", "3.0.0", "2.0.0", "1.0.0"]);
});
