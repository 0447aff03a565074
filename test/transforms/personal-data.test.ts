import { describe, expect, test } from "vitest";
import { avro, record } from "../registry/frames.js";
import { message } from "../transport/stand-in-route.js";
import { contract, load, run } from "./stage.js";

const SECRET = "ada@example.com";
const PII = { type: "string", pii: true };
const [TEXT, SHORT] = [{ type: "string" }, { maxLength: 3 }];
const RECORD = JSON.stringify({ mail: SECRET, city: "Oslo" });
const MARKED = { mail: PII, city: TEXT };

/** All that is said of one rejected record, which must not hold the secret. The stored payload is as it came. */
async function said(before, transforms, after, value = RECORD, more = {}) {
  const contracts = [contract("before", before, more.before), contract("after", after, more.after)];
  const ran = await run({ contract: "before", transforms, output_contract: "after" }, [value], { contracts });
  const [{ errors, view: stored }] = ran.letters();
  const [view] = ran.views();
  expect(JSON.stringify([errors, stored, view, ran.logs, ran.metrics]).toLowerCase()).not.toContain("ada");
  return { errors, view, stored, actuals: errors.map(({ path, actual }) => `${path} ${actual}`) };
}

describe("a mark in the first contract", () => {
  test.each([
    [{ rename: { mail: "email" } }],
    [{ add: { email: { sql: "UPPER(mail)" } } }],
    [{ default: { email: { cel: "message.mail + '!'" } } }],
    [{ add: { email: { cel: "message['ma' + 'il']" } } }],
    [{ rename: { mail: "a.b" } }, { add: { c: { sql: "a" } } }, { rename: { "c.b": "email" } }],
  ])("follows %j, and hides nothing else", async (...steps) => {
    const { actuals, errors, view } = await said(MARKED, steps, { email: SHORT, city: SHORT });
    expect(actuals).toEqual(["email REDACTED", 'city "Oslo"']);
    expect(errors[0].message).toBe("email must have at most 3 characters");
    expect(view.errors.map(({ actual }) => actual)).toEqual(["REDACTED", '"Oslo"']);
    expect(view.payload).toEqual({ mail: "REDACTED", city: "Oslo" });
  });

  test("hides everything after a function", async () => {
    const steps = [{ function: ({ mail }) => ({ city: mail, [mail]: 1 }) }];
    const { actuals } = await said(MARKED, steps, { city: SHORT }, RECORD, {
      after: { strict: true },
    });
    expect(actuals).toEqual(["city REDACTED", "REDACTED integer"]);
  });

  test("follows whole items through a loop that reads other fields of them", async () => {
    const users = { type: "array", items: { properties: { mail: PII, age: { type: "integer" } } } };
    const steps = [{ add: { adults: { cel: "message.users.filter(u, u.age > 17)" } } }];
    const value = `{"users":[{"mail":"${SECRET}","age":20}]}`;
    const { actuals } = await said(
      { users },
      steps,
      { adults: { items: { properties: { mail: SHORT } } } },
      value,
    );
    expect(actuals).toEqual(["adults[0].mail REDACTED"]);
  });

  test("covers the key, which may repeat it", async () => {
    const { actuals } = await said(
      MARKED,
      [{ add: { k: { cel: "key" } } }],
      { k: SHORT },
      message("{}", { key: SECRET }),
    );
    expect(actuals).toEqual(["k REDACTED"]);
  });

  test("hides the keys of a renamed map", async () => {
    const before = { scores: { propertyNames: { pii: true } } };
    const after = { points: { additionalProperties: { minimum: 0 } } };
    const { actuals } = await said(
      before,
      [{ rename: { scores: "points" } }],
      after,
      '{"scores":{"ada":-1}}',
    );
    expect(actuals).toEqual(["points.REDACTED REDACTED"]);
  });

  test("hides the evidence of those rules that read it", async () => {
    const rules = [
      { name: "same", sql: "email = city" },
      { name: "other", sql: "city = n" },
    ];
    const steps = [{ rename: { mail: "email" } }, { add: { n: "x" } }];
    const { actuals } = await said(MARKED, steps, { email: TEXT, city: TEXT, n: TEXT }, RECORD, {
      after: { rules },
    });
    expect(actuals).toEqual(["$ REDACTED", '$ city = "Oslo", n = "x"']);
  });

  test("holds in a step's own violation", async () => {
    const { actuals } = await said(
      MARKED,
      [{ rename: { mail: "city", city: "mail" } }, { convert: { city: "integer" } }],
      {},
    );
    expect(actuals).toEqual(["city REDACTED"]);
  });
});

describe("a mark in the second contract", () => {
  const steps = [{ add: { email: { sql: "LOWER(mail)" } } }];

  test("hides its source in the first one's violations and in the payload", async () => {
    const { actuals, view } = await said({ mail: SHORT, city: SHORT }, steps, { email: PII });
    expect(actuals).toEqual(["mail REDACTED", 'city "Oslo"']);
    expect(view.payload).toEqual({ mail: "REDACTED", city: "Oslo" });
  });

  test("hides another field that has the same source", async () => {
    const both = [{ add: { email: { sql: "mail" }, copy: { sql: "mail" } } }];
    expect((await said({ mail: TEXT }, both, { email: PII, copy: SHORT })).actuals).toEqual([
      "copy REDACTED",
    ]);
  });

  test("holds in an earlier step's violation", async () => {
    const { actuals } = await said({ mail: TEXT }, [{ convert: { mail: "uuid" } }, ...steps], { email: PII });
    expect(actuals).toEqual(["mail REDACTED"]);
  });

  test("holds in the view that is stored of Avro", async () => {
    const schema = record("User", { mail: "string", city: "string" });
    const value = message(avro(schema, JSON.parse(RECORD)));
    const { stored } = await said({}, steps, { email: { ...PII, ...SHORT } }, value, { before: { schema } });
    expect(stored).toEqual({ mail: "REDACTED", city: "Oslo" });
  });
});

test("without a first contract, no payload is shown", async () => {
  const route = { transforms: [{ drop: ["mail"] }], output_contract: "after" };
  const { views } = await run(route, [RECORD], { contracts: [contract("after", { city: SHORT })] });
  expect(views()).toMatchObject([{ withheld: "no_contract", errors: [{ actual: '"Oslo"' }] }]);
});

test.each([
  [undefined, { mail: "REDACTED", city: "Oslo" }],
  [[{ add: { n: 1 } }, { rename: { mail: "to" } }], { to: "REDACTED", city: "Oslo", n: 1 }],
  [[{ function: (each) => each }], { mail: "REDACTED", city: "REDACTED" }],
])("what the steps %j give is redacted for a dry run", async (transforms, shown) => {
  const { judge } = await load(
    { contract: "before", transforms },
    { contracts: [contract("before", MARKED)] },
  );
  const { outgoing } = judge.judge(message(RECORD), 0);
  expect(judge.redactOutput(JSON.parse(outgoing?.value ?? RECORD), Date.now())).toEqual(shown);
});
