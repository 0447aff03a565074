import { afterAll, beforeAll, expect, test } from "vitest";
import { fileRoute } from "../api/client.js";
import { secretOf, sharedSidecar, tokens } from "../api/served.js";
import { describeService } from "../services/describe-service.js";
import { chromiumMissing, launchChromium } from "./chromium.js";
import { soon, visit } from "./visit.js";

const MARKUP = '<img src=x onerror="alert(1)"><b>bold</b>';
const ANY = { "contracts/any/1.0.0.yaml": "fields: { id: string }" };
const ROUTES = { contracts: "contracts", routes: [fileRoute("any", "any@*")] };

describeService(chromiumMissing)("the concepts pages, in Chromium", () => {
  const stored = sharedSidecar(
    { ...ROUTES, store: { address: "memory:" }, http: { api: { tokens } } },
    { files: ANY },
  );
  const fromFiles = sharedSidecar(ROUTES, {
    files: { ...ANY, "contracts/geo.yaml": "scheme: geo\nconcepts: { city: { definition: A large town. } }" },
  });
  let browser;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());

  async function open(name, server = stored) {
    const tab = await visit(browser, server, { token: name && secretOf(name) });
    const dialog = tab.page.getByRole("dialog");
    return {
      ...tab,
      dialog,
      node: (id) => tab.page.locator(`[data-node="${id}"]`),
      drawn: () => tab.page.locator("[data-node]").evaluateAll((all) => all.map((each) => each.dataset.node)),
      async fill(values) {
        for (const [label, value] of Object.entries(values))
          await dialog
            .getByLabel(new RegExp(`^${label}`))
            .first()
            .fill(value);
        await tab.button("Keep this edit").click();
      },
      async confirm(verb) {
        await tab.button(verb).click();
        await dialog.getByRole("button", { name: verb }).click();
      },
    };
  }
  async function approved(...changes) {
    const { body } = await stored.as("web").post("/semantic/proposals", { reason: "Set-up.", changes });
    expect((await stored.as("admin").post(`/semantic/proposals/${body.number}/approve`)).status).toBe(200);
  }
  const importing = (scheme, concepts) => ({
    action: "import_scheme",
    source: JSON.stringify({ scheme, concepts }),
  });

  test("from nothing: draw a scheme by mouse and keyboard, propose it, and have another approve it", async () => {
    const { page, go, shows, button, link, dialog, node, fill, barriers, faults } = await open("web");
    await go("concepts");
    await shows("No concepts yet");
    await button("Add a scheme").click();
    await fill({ Name: "1st" });
    await soon(dialog).toContain("The name must be a word");
    await fill({ Name: "shop", Description: MARKUP });
    await shows("This scheme has no concepts yet");

    await button("Add a concept").click();
    await dialog.getByLabel("Personal data").check();
    expect(await barriers()).toEqual([]);
    await fill({ Name: "contact", Label: MARKUP, Constraints: '{ "maxLenght": 9 }' });
    await shows('shop.contact: unknown keyword "maxLenght". Did you mean "maxLength"?');
    await button("Edit the concept").click();
    await fill({ Constraints: '{ "maxLength": 9 }' });
    await button("Add a concept").click();
    await fill({ Name: "email" });
    await button("Add a concept").click();
    await fill({ Name: "customer", Broader: "" });
    await soon(node("shop.customer")).toContain("added");

    await page.getByLabel("Add as").selectOption("related");
    await page.locator(".forest .handle").dragTo(node("shop.email"));
    await shows("shop.customer is related to email");
    await soon(() =>
      page
        .locator(".forest .lines g.added")
        .evaluateAll((all) => all.map((each) => each.classList[0]).sort()),
    ).toEqual(["dashed", "hollow"]);

    await node("shop.email").focus();
    await page.keyboard.press("ArrowLeft");
    await page.keyboard.press("Enter");
    await soon(() => node("shop.contact").getAttribute("aria-current")).toBe("true");
    await page.getByLabel("Add as").selectOption("broader");
    await page.getByRole("combobox", { name: "Concept", exact: true }).fill("email");
    await page.keyboard.press("Enter");
    await shows("is broader than itself");
    await page.getByLabel("Reason").fill(MARKUP);
    expect(await button("Propose").isDisabled()).toBe(true);
    expect(await barriers()).toEqual([]);
    await button("Remove broader email").press("Enter");

    await page.reload();
    await page.getByLabel("Reason").fill(MARKUP);
    await button("Propose").click();
    await shows("You cannot approve it: web proposed this");
    expect([await button("Approve").count(), await button("Withdraw").count()]).toEqual([0, 1]);

    const admin = await open("admin");
    await admin.go("concepts/proposals");
    await admin.link(MARKUP).click();
    await admin.shows('{ "maxLength": 9 }');
    expect(await admin.barriers()).toEqual([]);
    await admin.page.getByLabel("Note").fill(MARKUP);
    await admin.confirm("Approve");
    await admin.shows("Decided by");

    const source =
      "name: users\nversion: 1.0.0\nowner: web\nconsumers: [mailer]\nschema: { properties: { mail: { concept: shop.email }, age: {} } }";
    await stored.as("web").post("/contracts", { source });
    await go("contracts/users");
    await soon(page.getByRole("row", { name: /^mail/ })).toMatch(/pii[\s\S]*shop\.email/);
    await link("shop.email").click();
    await shows("mailer");
    await shows("Yes, inherited");
    await shows("maxLength: 9");
    expect(await node("shop.contact").innerText()).toContain(MARKUP);
    expect(await page.getByText("Pending edits").count()).toBe(0);
    await link("Health").click();
    await shows("1 of 2");
    expect(await barriers()).toEqual([]);
    expect(await page.locator("main img, main b").count()).toBe(0);
    expect([...faults, ...admin.faults]).toEqual([]);
  });

  test("a large scheme opens at its top levels, and is searched and focused", async () => {
    const concepts = {};
    for (let top = 0; top < 10; top++) {
      concepts[`t${top}`] = {};
      for (let leaf = 0; leaf < 30; leaf++) concepts[`t${top}_${leaf}`] = { broader: `t${top}` };
    }
    concepts.t7_7 = { broader: "t7", alt_labels: "Needle", related: "t2_2" };
    await approved(importing("large", concepts));
    const { page, go, shows, node, drawn, button, faults } = await open("reader");
    await go("concepts?scheme=large");
    await shows("10 of 310 concepts");
    expect(await node("large.t3").innerText()).toContain("+30");
    await node("large.t3").click();
    await shows("40 of 310 concepts");
    await page.getByLabel("Search").fill("needle");
    await soon(drawn).toEqual(["large.t7", "large.t7_7"]);
    await node("large.t7_7").click();
    await shows("Needle");
    await page.getByLabel("Show").selectOption("near");
    await soon(drawn).toEqual(["large.t7", "large.t7_7", "large.t2_2"]);
    await page.getByLabel("Show").selectOption("all");
    await soon(async () => (await drawn()).length).toBe(310);
    expect(await page.locator('[data-node][tabindex="0"]').count()).toBe(1);
    expect(await button(/^(Add|Edit|Remove)/).count()).toBe(0);
    await page.getByLabel("Search").fill("haystack");
    await shows("No concept has these words");
    expect(faults).toEqual([]);
  });

  test("an edit as YAML is checked as it is typed, and once stale it can only be rejected", async () => {
    await approved(importing("units", { mass: { unit: "kg" } }));
    const { page, go, shows, write, button, confirm, barriers } = await open("admin");
    await go("concepts/yaml?scheme=units");
    await shows("This is the scheme as it is approved");
    await write("Scheme", "scheme: units\nconcepts: { mass: { unti: g } }");
    await shows('Line 2: unknown key "unti". Did you mean "unit"?');
    await write("Scheme", "scheme: units\nconcepts: { mass: { unit: g } }");
    await soon(page.locator(".key-changes")).toMatch(/unit\s+kg\s+g/);
    expect(await barriers()).toEqual([]);
    await page.getByLabel("Reason").fill("Grams.");
    await button("Propose").click();
    await shows("Proposed by");
    await approved({ action: "change_concept", concept: "units.mass", set: { label: "Mass" } });
    await page.reload();
    await shows("units.mass was changed meanwhile");
    expect(await button("Approve").count()).toBe(0);
    await confirm("Reject");
    await shows("Decided by");
    await go("concepts/proposals/999");
    await shows("there is no proposal 999");
    await go("concepts?concept=units.gone");
    await shows("There is no concept units.gone.");
  });

  test("concepts from files are read-only, and the page says so", async () => {
    const { go, shows, button, link, faults } = await open(undefined, fromFiles);
    await go("concepts?concept=geo.city");
    await shows("A large town.");
    await shows("its concepts come from files and are read-only");
    expect(await button(/^(Add|Edit|Remove)/).count()).toBe(0);
    await link("Proposals").click();
    await shows("This Weir has no store, so it takes no proposals");
    expect(faults).toEqual([]);
  });
});
