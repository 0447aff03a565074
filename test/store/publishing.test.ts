import { expect, test } from "vitest";
import { bundleOf } from "../../src/catalog/sandbox.ts";
import { openNotices } from "../../src/publishing/notices.ts";
import { storeOptions } from "../../src/store/options.ts";
import { linesOf } from "../contracts/folder.js";
import { startFakeReceiver } from "../quality/fake-receiver.js";
import { ADA, logOf, orders, publisherOn, storeAt } from "./stage.js";

async function stage(published = [], options = {}) {
  const store = storeAt();
  const publisher = publisherOn(store, options);
  for (const submission of published)
    expect((await publisher.publish(submission, ADA)).outcome).toBe("published");
  return { store, publisher };
}

const told = ({ outcome, reason, problems }) => (problems ? [reason, ...linesOf(problems)] : outcome);

test("a break of the promised compatibility is refused with its witness, and a new major version is not", async () => {
  const { store, publisher } = await stage([orders("1.0.0")]);
  const verdict = await publisher.publish(orders("1.1.0", "id: integer"), ADA);
  expect(told(verdict)).toEqual([
    "incompatible",
    "orders.yaml:2:10  orders 1.1.0 promises backward compatibility with 1.0.0, and does not keep it. Number it 2.0.0.",
  ]);
  expect(verdict.problems[0].details.join("\n")).toContain('{"id":"');
  expect(told(await publisher.publish(orders("2.0.0", "id: integer"), ADA))).toBe("published");
  expect(await logOf(store)).toEqual(["ada published orders 1.0.0", "ada published orders 2.0.0"]);
});

test("a version that goes between two is held to both", async () => {
  const { publisher } = await stage([orders("1.0.0"), orders("1.2.0")]);
  expect(told(await publisher.publish(orders("1.1.0", "id: string | integer"), ADA))).toEqual([
    "incompatible",
    "orders.yaml:2:10  1.2.0 is published, and would come after this version: orders 1.2.0 promises backward compatibility with 1.1.0, and does not keep it.",
  ]);
  expect(told(await publisher.publish(orders("1.0.1"), ADA))).toBe("published");
});

test("a draft binds no later version, even once retired, and is checked again when it is activated", async () => {
  const wide = orders("1.1.0", "id: string | integer", "status: draft");
  const { publisher } = await stage([orders("1.0.0"), wide, orders("1.2.0")]);
  expect((await publisher.setStatus("orders", "1.1.0", { status: "active" }, ADA)).reason).toBe(
    "incompatible",
  );
  expect(told(await publisher.setStatus("orders", "1.1.0", { status: "retired" }, ADA))).toBe("moved");
  expect(told(await publisher.publish(orders("1.1.1"), ADA))).toBe("published");
  expect((await publisher.setStatus("orders", "1.1.0", { status: "deprecated" }, ADA)).reason).toBe(
    "incompatible",
  );
});

test("a published version keeps its text; the same content is harmless, and other content is refused", async () => {
  const first = orders("1.0.0", "id: string", "# As first written.\r\n");
  const { store, publisher } = await stage([first]);
  expect(told(await publisher.publish(orders("1.0.0", 'id: "string"', "# Reworded."), ADA))).toBe(
    "unchanged",
  );
  expect(told(await publisher.publish(orders("1.0.0", "id: integer", "owner: x"), ADA))).toEqual([
    "exists",
    "orders.yaml:2:10  orders 1.0.0 is published, and this differs in schema, owner. Put the change in a new version.",
  ]);
  expect((await store.contracts.version("orders", "1.0.0")).bundle).toEqual(first.bundle);
  expect(await logOf(store)).toHaveLength(1);
});

test("a file moves a status on but never back, and a person may do both", async () => {
  const { store, publisher } = await stage([orders("1.0.0")]);
  const push = (more) => publisher.publish(orders("1.0.0", "id: string", more), ADA);
  const set = (wanted) => publisher.setStatus("orders", "1.0.0", wanted, { name: "bo" });
  expect(await push("status: deprecated\nsunset: 2099-01-01")).toMatchObject({
    outcome: "moved",
    sunset: "2099-01-01",
  });
  expect(await push("status: active")).toMatchObject({ outcome: "unchanged", status: "deprecated" });
  expect(await set({ status: "retired" })).toMatchObject({ outcome: "moved", sunset: "2099-01-01" });
  expect(told(await set({ status: "retired" }))).toBe("unchanged");
  expect(await set({ status: "active", sunset: null })).toMatchObject({
    outcome: "moved",
    sunset: undefined,
  });
  expect(told(await set({ status: "draft" }))).toEqual([
    "invalid",
    "orders@1.0.0  it is active, and cannot be a draft again.",
  ]);
  expect(told(await set({ sunset: "2099-02-30" }))[1]).toContain("sunset must be a date such as");
  expect((await publisher.setStatus("orders", "9.0.0", { status: "retired" }, ADA)).reason).toBe("not_found");
  expect((await logOf(store)).map((line) => line.replace(" orders 1.0.0", ""))).toEqual([
    "ada published",
    "ada deprecated",
    "bo retired",
    "bo activated",
  ]);
});

test("the policy names all that is lacking, and a dry run writes nothing", async () => {
  const policy = {
    require: ["contact", "domain", "examples"],
    listed: ["owner"],
    compatibility: ["backward", "full"],
  };
  const { store, publisher } = await stage([], { policy });
  await store.directory.put("owners", [{ name: "checkout" }], "ada");
  expect(
    told(await publisher.publish(orders("1.0.0", "id: string", "owner: chekout\ncompatibility: none"), ADA)),
  ).toEqual([
    "policy",
    "orders.yaml:4:8  this store requires a contact. Add owner: { team: NAME, contact: ADDRESS }.",
    "orders.yaml:1:7  this store requires a domain. Add domain: NAME.",
    "orders.yaml:1:7  this store requires a valid example. Add examples: { valid: [MESSAGE] }.",
    "orders.yaml:5:16  this store requires compatibility to be backward or full, not none.",
    'orders.yaml:4:8  this store lists no owner "chekout". Did you mean "checkout"?',
  ]);
  const whole = "owner: { team: checkout, contact: c }\ndomain: sales\nexamples: { valid: [{ id: a }] }";
  expect(told(await publisher.publish(orders("1.0.0", "id: string", whole), ADA, { dryRun: true }))).toBe(
    "published",
  );
  expect(await store.contracts.get("orders")).toBeUndefined();
});

test("one who is limited to a team can neither take another's contract nor give one away", async () => {
  const owned = (version, team) => orders(version, "id: string", team ? `owner: ${team}` : "");
  const { publisher } = await stage([owned("1.0.0", "checkout")]);
  const [own, other] = ["checkout", "billing"].map((team) => ({ name: "ci", team }));
  const verdicts = [
    await publisher.publish(owned("1.0.1", "billing"), other),
    await publisher.setStatus("orders", "1.0.0", { status: "retired" }, other),
    await publisher.publish(owned("1.0.1", "billing"), own),
    await publisher.publish(owned("1.0.1"), own),
  ];
  expect(verdicts.map(({ reason }) => reason)).toEqual(Array(4).fill("forbidden"));
  expect(told(await publisher.publish(owned("1.0.1", "checkout"), own))).toBe("published");
});

test.each([
  ["fields: { id: string }", "a contract needs a name to be published"],
  [`name: ${"é".repeat(101)}\nfields: { id: string }`, "name may take at most 200 bytes"],
  ['name: "a\\e[2J"\nfields: { id: string }', "name must not hold a control character"],
  [`name: a\ndescription: ${"x".repeat(140_000)}\nfields: { id: string }`, "may take at most 128 KiB"],
  ["name: a\nfields: { id: string }\nexamples: { valid: [{ id: 7 }] }", "this example should be valid"],
  ["name: a\nfields: { id: strng }", "contract.yaml:2:15"],
])("what cannot be stored or enforced is refused (%#)", async (text, problem) => {
  const { publisher } = await stage();
  expect(told(await publisher.publish({ bundle: bundleOf(text) }, ADA))).toEqual([
    "invalid",
    expect.stringContaining(problem),
  ]);
});

test("consumers are told on the operator's channels, and an address in a contract is never called", async () => {
  const { url, requests, bodies } = await startFakeReceiver();
  const { notify } = storeOptions.parse({
    notify: [
      { type: "webhook", url: `${url}/billing`, consumers: ["billing"] },
      { type: "webhook", url: `${url}/search`, consumers: ["search"] },
      { type: "slack", url: `${url}/slack`, contracts: ["orders"] },
    ],
  });
  const notices = openNotices(notify, { channelOpened() {}, noticed() {} });
  const consumers = `consumers: [{ name: billing, contact: "${url}/own" }, "<!channel>"]`;
  const { publisher } = await stage([orders("1.0.0", "id: string", consumers), orders("2.0.0")], {
    changed: notices.changed,
  });
  await publisher.publish(orders("2.0.0"), ADA);
  await publisher.setStatus("orders", "1.0.0", { status: "deprecated", sunset: "2099-01-01" }, ADA);
  await notices.close(30_000);
  expect(new Set(requests.map(({ path }) => path))).toEqual(new Set(["/billing", "/slack"]));
  expect(bodies("/billing").map(({ event, summary }) => [event, summary])).toEqual([
    ["contract_published", "orders 1.0.0 was published as active"],
    ["contract_published", "orders 2.0.0 was published as active"],
    ["contract_status_changed", "orders 1.0.0 is deprecated, with its sunset on 2099-01-01"],
  ]);
  expect(bodies("/slack")[0].text).toBe(
    "orders 1.0.0 was published as active\nBy: ada. Owner: none.\nConsumers: billing, &lt;!channel&gt;.",
  );
});
