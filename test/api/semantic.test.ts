import { describe, expect, test } from "vitest";
import { bundleOf } from "../../src/catalog/sandbox.js";
import { openStore } from "../../src/store/store.js";
import { ADA, publisherOn } from "../store/stage.js";
import { eventually } from "../weir.js";
import { fileRoute } from "./client.js";
import { sharedSidecar, tokens } from "./served.js";

const PROPOSALS = "/semantic/proposals";
const addScheme = (scheme, set) => ({ action: "add_scheme", scheme, set });
const add = (concept, set) => ({ action: "add_concept", concept, set });
const change = (concept, set, more) => ({ action: "change_concept", concept, set, ...more });
const relate = (from, relation, to) => ({ action: "add_relationship", from, relation, to });
const contract = (name, version, fields, more = "") => ({
  source: `name: ${name}\nversion: ${version}\n${more}\nschema: { type: object, properties: { ${fields} } }\n`,
});

const FILES = {
  "contracts/leads/1.0.0.yaml": contract("leads", "1.0.0", "fax: { concept: files.fax }").source,
  "contracts/leads/1.0.0.pins.yaml":
    "weir: 1\npins: { leads@1.0.0: { files.fax: { concept: files.fax, pii: true, constraints: {} } } }",
  "contracts/signups/1.0.0.yaml": contract("signups", "1.0.0", "mail: { concept: files.mail }").source,
  "contracts/concepts/files.yaml":
    "scheme: files\nconcepts:\n  mail: { pii: true, constraints: { type: string } }\n",
};

describe("with a store", () => {
  const address = "memory:semantic-api";
  const served = sharedSidecar(
    {
      ...{ contracts: address, store: { address }, follow: { interval: "100ms" }, http: { api: { tokens } } },
      routes: [fileRoute("users", "users@*")],
    },
    {
      before: () =>
        publisherOn(openStore(address)).publish(
          { bundle: bundleOf(contract("users", "0.1.0", "id: {}", "owner: web").source) },
          ADA,
        ),
    },
  );
  const [admin, reader, web, checkout] = ["admin", "reader", "web", "checkout"].map(served.as);
  const propose = (changes, by = web) => by.post(PROPOSALS, { reason: "Because.", changes });
  const decide = (verb, { body: { number } }, by = admin, body = undefined) =>
    by.post(`${PROPOSALS}/${number}/${verb}`, body);
  async function approved(...changes) {
    const proposed = await propose(changes);
    expect(proposed.status, proposed.text).toBe(200);
    expect((await decide("approve", proposed)).body).toMatchObject({ state: "approved" });
    return proposed.body;
  }
  const refusal = ({ status, body }) => `${status} ${body.detail}`;

  test("a concept binds once it is approved, and a change to it reaches only the next version", async () => {
    const users = (version) =>
      contract("users", version, "mail: { concept: people.work_email }", "owner: web\nconsumers: [mailer]");
    const proposed = await propose([
      addScheme("people"),
      add("people.email", { pii: true, constraints: { type: "string", maxLength: 20 } }),
      add("people.work_email", { constraints: { pattern: "@" } }),
      relate("people.work_email", "broader", "people.email"),
    ]);
    expect(proposed.body).toMatchObject({ state: "open", counts: { added: 3, changed: 0, removed: 0 } });
    expect((await web.post("/contracts", users("1.0.0"))).status).toBe(422);
    expect((await decide("approve", proposed, admin, { note: "Fine." })).body.decision).toMatchObject({
      by: "admin",
      note: "Fine.",
    });

    const { body: parsed } = await web.post("/contracts/parse", users("1.0.0"));
    expect(parsed).toMatchObject({ valid: true, refusals: [] });
    expect(parsed.contract.fields).toMatchObject([{ path: "mail", concept: "people.work_email", pii: true }]);
    const long = "a.very.long.name@example.com";
    const errorsOf = async (contract) =>
      (await web.post("/validation/validate", { contract, value: { mail: long } })).body.errors;
    const tooLong = [{ path: "mail", code: "maxLength", actual: "REDACTED" }];
    expect(await errorsOf(users("1.0.0"))).toMatchObject(tooLong);
    expect((await web.post("/contracts", users("1.0.0"))).body.outcome).toBe("published");

    served.send("users", JSON.stringify({ mail: long }), '{"mail":"a@b.c"}');
    await eventually(() => expect(served.lines("users.out")).toEqual(['{"mail":"a@b.c"}']));
    const letters = await eventually(async () => {
      const { body } = await web.get("/routes/users/dead-letters");
      expect(body.items).toHaveLength(1);
      return body.items;
    });
    const letter = await web.get(`/routes/users/dead-letters/${letters[0].id}`);
    expect(letter.text).toContain("maxLength");
    expect(letter.text).not.toContain(long);

    const widening = await approved(
      change("people.email", { constraints: { type: "string", maxLength: 254 } }),
    );
    expect(widening.difference).toEqual([
      {
        ...{ id: "people.email", kind: "concept", action: "changed" },
        keys: [
          {
            key: "constraints",
            before: { type: "string", maxLength: 20 },
            after: { type: "string", maxLength: 254 },
          },
        ],
      },
    ]);
    expect(widening.impact).toMatchObject({
      concepts: ["people.email", "people.work_email"],
      versions: [{ contract: "users", version: "1.0.0", pinned: true, fields: [{ field: "mail" }] }],
      consumers: [{ name: "mailer", contract: "users" }],
    });
    expect(await errorsOf({ name: "users", version: "1.0.0" })).toMatchObject(tooLong);
    expect((await reader.get("/semantic/health")).body).toMatchObject({
      findings: [{ code: "outdated_concept", concept: "people.work_email" }],
      ...{ errors: 0, warnings: 1, coverage: 1 },
    });

    // As the editor sends it, with the files of the version before.
    const { files, file } = (await web.get("/contracts/users/versions/1.0.0")).body;
    expect((await web.post("/contracts", { ...users("1.1.0"), files, file })).body.outcome).toBe("published");
    expect(await errorsOf({ name: "users", version: "1.1.0" })).toEqual([]);
    expect(await errorsOf({ name: "users", version: "1.0.0" })).toMatchObject(tooLong);
    served.send("users", JSON.stringify({ mail: long }));
    await eventually(() => expect(served.lines("users.out")).toHaveLength(2));

    expect((await reader.get("/semantic/concepts/people.work_email")).body).toMatchObject({
      ...{ revision: 1, pii: true, readOnly: null },
      constraints: [
        { concept: "people.email" },
        { concept: "people.work_email", keywords: { pattern: "@" } },
      ],
      relationships: [{ relation: "broader", to: "people.email" }],
      bindings: [
        { version: "1.1.0", field: "mail", current: true },
        { version: "1.0.0", field: "mail", current: false },
      ],
    });
    const { history } = (await reader.get("/semantic/concepts/people.email?limit=1")).body;
    expect(history.items).toMatchObject([
      {
        revision: 2,
        action: "changed",
        proposedBy: "web",
        approvedBy: "admin",
        keys: [{ key: "constraints" }],
      },
    ]);
    const older = (await reader.get(`/semantic/concepts/people.email?cursor=${history.next}`)).body.history;
    expect(older).toMatchObject({ items: [{ revision: 1, action: "added" }], next: null });
    expect(
      (await admin.get("/audit?limit=3")).body.items.map(({ actor, action }) => `${actor} ${action}`),
    ).toEqual(["web published", "admin approved", "web proposed"]);

    const forged = files.map(({ path, text }) => ({ path, text: text.replace("1.0.0", "2.0.0") }));
    expect(refusal(await web.post("/contracts", { ...users("2.0.0"), file, files: forged }))).toMatch(
      /^422 people.work_email here is not the approved definition/,
    );
  });

  test("a concept in use stays, and a team learns nothing of another's contracts", async () => {
    await approved(addScheme("used"), add("used.code"));
    await web.post("/contracts", contract("codes", "1.0.0", "code: { concept: used.code }", "owner: web"));
    const removal = [{ action: "remove_concept", concept: "used.code" }];
    expect(refusal(await propose(removal))).toMatch(
      /^422 used.code is in use, by codes 1.0.0\. Deprecate it/,
    );
    expect(refusal(await propose([{ action: "remove_scheme", scheme: "used" }]))).toContain("is in use");
    expect(refusal(await propose(removal, checkout))).toContain("in use, by 1 of another team's versions.");
    for (const path of ["concepts/used.code", "concepts/used.code/impact", "health"]) {
      expect((await web.get(`/semantic/${path}`)).text).toContain('"codes"');
      expect((await checkout.get(`/semantic/${path}`)).text).not.toContain("codes");
    }

    await web.put("/contracts/codes/versions/1.0.0/status", { status: "retired" });
    const proposed = await propose(removal);
    await web.post("/contracts", contract("codes", "2.0.0", "code: { concept: used.code }", "owner: web"));
    expect(refusal(await decide("approve", proposed))).toMatch(/^409 used.code is in use, by codes 2.0.0/);
    await web.put("/contracts/codes/versions/2.0.0/status", { status: "retired" });
    expect((await decide("approve", proposed)).status).toBe(200);
    expect((await reader.get("/semantic/concepts/used.code")).status).toBe(404);
  });

  test("nobody approves their own, and a team decides only on what it owns", async () => {
    await approved(
      addScheme("sales", { owner: "checkout" }),
      add("sales.total"),
      addScheme("loose"),
      add("loose.x"),
    );
    const own = await propose([add("sales.tax")], admin);
    expect(own.body).toMatchObject({ cannotReject: null, cannotWithdraw: null });
    expect(own.body.cannotApprove).toContain("someone else must approve it");
    expect(refusal(await decide("approve", own))).toMatch(/^403 admin proposed this/);
    expect(refusal(await decide("approve", own, reader))).toBe("403 the token reader may only read");
    for (const verb of ["approve", "reject"])
      expect(refusal(await decide(verb, own, web))).toMatch(/^403 web may decide only on/);
    expect(refusal(await decide("withdraw", own, checkout))).toBe(
      "403 only its author, admin, may withdraw it",
    );
    expect((await decide("approve", own, checkout)).body.state).toBe("approved");
    for (const verb of ["approve", "reject", "withdraw"])
      expect(refusal(await decide(verb, own))).toMatch(/^409 proposal \d+ is approved already/);

    for (const reaching of [
      relate("sales.total", "narrower", "loose.x"),
      change("sales.total", { owner: "web" }),
      add("loose.mine", { owner: "checkout" }),
    ]) {
      const proposed = await propose([reaching]);
      expect((await decide("approve", proposed, checkout)).status).toBe(403);
      expect((await decide("withdraw", proposed, web)).body.state).toBe("withdrawn");
    }
    const rejected = await propose([add("sales.tip")]);
    expect((await decide("reject", rejected, checkout, { note: "No." })).body.state).toBe("rejected");
    expect((await reader.get("/semantic/concepts/sales.tip")).status).toBe(404);
    expect((await reader.get(`${PROPOSALS}?scheme=sales&state=rejected`)).body.items).toMatchObject([
      { number: rejected.body.number, decision: { by: "checkout", note: "No." } },
    ]);
    expect((await propose([add("sales.tip")], reader)).status).toBe(403);
  });

  test("a stale proposal is a conflict, and a retry makes no second one", async () => {
    await approved(addScheme("stale", { owner: "checkout" }), add("stale.a"));
    const first = await propose([change("stale.a", { label: "One" })]);
    expect((await propose([change("stale.a", { label: "One" })])).body.number).toBe(first.body.number);
    const second = await approved(change("stale.a", { unit: "kg" }));
    const why = `stale.a was changed meanwhile, by proposal ${second.number}. Propose again from what it is now.`;
    expect(refusal(await decide("approve", first))).toBe(`409 ${why}`);
    expect((await reader.get(`${PROPOSALS}/${first.body.number}`)).body).toMatchObject({
      ...{ state: "open", problems: [{ message: why }], impact: null },
      difference: [{ id: "stale.a", keys: [{ key: "label", after: "One" }] }],
    });
    expect(refusal(await propose([change("stale.a", { label: "One" }, { revision: 1 })]))).toBe(`409 ${why}`);
    expect((await decide("reject", first, web)).status).toBe(403);
    expect((await decide("reject", first, checkout)).body.state).toBe("rejected");
  });

  test.each([
    [[add("bad.a", { constraints: { maxLenght: 3 } })], 'Did you mean "maxLength"?'],
    [[add("bad.a", { constraints: { pattern: "(" } })], "pattern"],
    [[add("bad.a", { constraints: { $ref: "other.json" } })], 'cannot hold "$ref"'],
    [[add("bad.a", { broader: ["nothing"] })], 'unknown concept "nothing"'],
    [[add("bad.1a")], "must be a word"],
    [[add("bad.a"), add("bad.a")], "the concept bad.a exists already"],
    [[add("absent.a")], 'there is no scheme "absent"'],
    [[add("bad.a", { broader: ["b"] }), add("bad.b", { broader: ["a"] })], "bad.a is broader than itself"],
    [[add("bad.a", { unit: "kg" }), add("bad.b", { unit: "g", broader: ["a"] })], "bad.b is in g, but"],
    [[add("bad.a", { definition: "x".repeat(17_000) })], "at most 16 KiB"],
    [[{ action: "remove_scheme", scheme: "bad" }], "this would change nothing"],
  ])("refuses bad proposal %#", async (changes, cause) => {
    const answer = await propose([addScheme("bad"), ...changes]);
    expect(answer.status).toBe(422);
    expect(answer.body.detail).toContain(cause);
  });

  test("refuses a number that it would round", async () => {
    const changes = [addScheme("bad"), add("bad.a", { constraints: { maximum: 7 } })];
    const body = JSON.stringify({ reason: "x", changes }).replace("7", "9007199254740993");
    expect(refusal(await web.post(PROPOSALS, body))).toMatch(/^422 this number has more digits/);
  });

  test("takes a scheme as YAML and gives it back, with its graph and a search", async () => {
    const source = `scheme: geo
label: "<b>Places</b>"
concepts:
  place: { type: entity, narrower: [city, constructor] }
  city: { alt_labels: [Town], related: constructor }
  constructor: { definition: NO, related: [city] }
`;
    const check = (source) =>
      reader.post(`${PROPOSALS}/check`, { changes: [{ action: "import_scheme", source }] });
    expect(
      (await check(source.replace("related: constructor", "related: river"))).body.problems,
    ).toMatchObject([{ line: 5, message: 'unknown concept "river".' }]);
    await approved({ action: "import_scheme", source });
    const { body: scheme } = await reader.get("/semantic/schemes/geo");
    expect(scheme).toMatchObject({ label: "<b>Places</b>", concepts: 3, readOnly: null });
    expect((await check(scheme.source)).body).toMatchObject({ difference: [], problems: [] });

    const linesOf = async () =>
      (await reader.get("/semantic/relationships?scheme=geo")).body.relationships.map((each) =>
        Object.values(each).join(" "),
      );
    expect(await linesOf()).toEqual([
      "geo.city broader geo.place",
      "geo.city related geo.constructor",
      "geo.constructor broader geo.place",
    ]);
    await approved(
      { ...relate("geo.city", "related", "geo.constructor"), action: "remove_relationship" },
      { ...relate("geo.city", "broader", "geo.place"), action: "remove_relationship" },
    );
    expect(await linesOf()).toEqual(["geo.constructor broader geo.place"]);

    const found = async (query) => (await reader.get(`/semantic/concepts?${query}`)).body;
    expect((await found("q=TOWN")).items.map(({ id }) => id)).toEqual(["geo.city"]);
    expect((await found("scheme=geo&type=entity")).items.map(({ id }) => id)).toEqual(["geo.place"]);
    const { next } = await found("scheme=geo&limit=2");
    expect(await found(`scheme=geo&cursor=${next}`)).toMatchObject({
      items: [{ id: "geo.place" }],
      next: null,
    });
    expect(refusal(await reader.get("/semantic/concepts/geo.citty"))).toContain('Did you mean "geo.city"?');
  });

  test("warns of a change that drops a pii mark, or that a bound field could not meet", async () => {
    await approved(addScheme("warn"), add("warn.id", { pii: true }));
    await web.post(
      "/contracts",
      contract("ids", "1.0.0", "id: { type: string, concept: warn.id }", "owner: web"),
    );
    const { body } = await propose([change("warn.id", { pii: null, constraints: { type: "integer" } })]);
    expect(body.warnings.map(({ message }) => message)).toEqual([
      "warn.id would no longer be personal data.",
      "in its next version, id of ids 1.0.0 is string, but its concept warn.id is integer, so no value can pass.",
    ]);
  });
});

describe("with concepts from files", () => {
  const served = sharedSidecar(
    { contracts: "contracts", routes: [fileRoute("signups", "signups@^1")] },
    { files: FILES },
  );
  const api = served.as(undefined);

  test("a pinned version's concept may be gone", async () => {
    expect((await api.get("/semantic/health")).body.findings).toMatchObject([
      { code: "unknown_concept", concept: "files.fax", severity: "warning" },
    ]);
  });

  test("serves them read-only, and says so", async () => {
    const said = expect.stringContaining("come from files and are read-only");
    expect((await api.get("/semantic/schemes")).body.items).toMatchObject([
      { name: "files", readOnly: said },
    ]);
    expect((await api.get("/semantic/concepts/files.mail")).body).toMatchObject({
      ...{ revision: null, readOnly: said, history: { items: [] } },
      bindings: [{ contract: "signups", field: "mail", current: true }],
    });
    expect((await api.get(PROPOSALS)).body).toEqual({ items: [], next: null });
    expect((await api.post(PROPOSALS, { reason: "x", changes: [add("files.a")] })).body).toMatchObject({
      ...{ status: 409, code: "read_only", detail: said },
    });
    const draft = contract("draft", "1.0.0", "to: { concept: mail }");
    expect((await api.post("/validation/validate", { contract: draft, value: { to: 7 } })).body.valid).toBe(
      false,
    );
  });
});
