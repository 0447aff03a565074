import { expect, it } from "vitest";
import { isStoreAddress, locateStore, parseStoreAddress, printableAddress } from "./address.js";

it.each([
  ["postgres://ada:s3cret@db:5432/weir?sslmode=require", "postgres://db:5432/weir"],
  ["postgres://db/weir?password=s3cret", "postgres://db/weir"],
  ["postgres://db/weir?password=s3@cret", "postgres://…"],
  ["postgres://ada:s3/c#r@et@db/weir", "postgres://db/weir"],
  ["postgres://ada:s3?cret@db/weir", "postgres://…"],
  ["mongodb://ada:s3cret@a:1,b:2/weir?replicaSet=r", "mongodb://a:1,b:2/weir"],
  ["rediss://:s3cret@cache/2", "rediss://cache/2"],
  ["sqlite:data/a@b.db", "sqlite:data/a@b.db"],
])("prints %s as %s", (address, shown) => {
  expect(printableAddress(address)).toBe(shown);
});

it("takes an address, and its password, out of a driver's message", () => {
  const { withoutSecrets } = parseStoreAddress("redis://ada:s3%2Fcret@cache");
  expect(withoutSecrets("bad redis://ada:s3%2Fcret@cache, or ada:s3/cret@cache")).toBe(
    "bad redis://cache, or ada:…@cache",
  );
});

it("refuses another kind of address without repeating it", () => {
  for (const address of ["mysql://ada:s3cret@db", "weir.db", "sqlite:", "postgres:orders"]) {
    expect(() => parseStoreAddress(address)).toThrow(/^a store's address is sqlite:PATH, [^3]*$/);
  }
  expect(isStoreAddress("./contracts")).toBe(false);
});

it("starts a relative SQLite path at the configuration's folder", () => {
  const located = ["sqlite:a.db", "sqlite://a.db", "sqlite:///a.db", "memory:a"].map((each) =>
    locateStore(each, "/etc"),
  );
  expect(located).toEqual(["sqlite:/etc/a.db", "sqlite:/etc/a.db", "sqlite:/a.db", "memory:a"]);
});

it.each(["s3/cret", "s3#cret", "s3%cret"])(
  "refuses the password %s before a driver misreads it",
  (password) => {
    expect(() => parseStoreAddress(`postgres://ada:${password}@db/weir`)).toThrow(
      'percent-encode the password of the store postgres://db/weir, as %2F for "/".',
    );
  },
);
