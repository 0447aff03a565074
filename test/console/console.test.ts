import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { describeService } from "../services/describe-service.js";
import { folderWith, ROOT } from "../weir.js";
import { chromiumMissing, launchChromium } from "./chromium.js";
import { HUGE, hostileFolder, markup, PII, TOKENS } from "./hostile.js";
import { startServer } from "./server.js";
import { soon, visit } from "./visit.js";

async function serverForTest(args, options) {
  const server = await startServer(args, options);
  onTestFinished(() => server.stop("SIGKILL"));
  return server;
}

test("the bundle keeps its libraries' licences", () => {
  const licences = readFileSync(join(ROOT, "dist/console/licenses.txt"), "utf8");
  expect(licences).toMatch(/^preact \d.*\n\n.*MIT/m);
  expect(licences).toMatch(/^@codemirror\/view \d.*\n\n.*MIT/m);
});

describeService(chromiumMissing)("the console, in Chromium", () => {
  let browser;
  let folder;
  beforeAll(async () => {
    folder = hostileFolder();
    browser = await launchChromium();
  });
  afterAll(async () => {
    await browser?.close();
    rmSync(folder, { recursive: true, force: true });
  });

  test("the demo: watch the drift, open a dead letter, fix the contract, and replay", async () => {
    const { path } = folderWith();
    const demo = await serverForTest(["demo", "--phase-seconds", "3"], { env: { TMPDIR: path } });
    const { page, main, go, link, button, shows, write, answers, faults } = await visit(browser, demo);
    const scripts = [];
    page.on("request", (request) => request.resourceType() === "script" && scripts.push(request.url()));

    await go();
    await soon(page.locator(".failing")).toContain("amount type");
    await shows("Breached · max 1%");
    await shows("Threshold 1%");
    await shows("no timestamps");
    const drawn = (part) => page.locator(`.chart .${part}`).first().boundingBox();
    await soon(async () => (await drawn("limit")).y - (await drawn("line")).y).toBeGreaterThan(50);

    await main.getByRole("link", { name: "Dead letters", exact: true }).click();
    await link(/^amount type/).click();
    await shows("Replay this cause");
    await button("Dry run").click();
    await shows("Dry run: 0 of");
    expect(await button("Replay").isDisabled()).toBe(true);

    await page.getByRole("table").getByRole("link").first().click();
    await soon(page.locator(".payload mark").first()).toMatch(/^"\d+\.\d\d"$/);
    const [, orderId] = /"order_id": "(.+?)"/.exec(await page.locator(".payload").innerText());
    expect(scripts.filter((url) => url.includes("codemirror"))).toEqual([]);

    await link("Edit the contract").click();
    await shows("A valid contract: orders 1.3.0");
    const source = readFileSync(join(ROOT, "contracts/orders/1.2.0.yaml"), "utf8").replace("1.2.0", "1.3.0");
    const withAmount = (more) =>
      source.replace("amount: { type: number }", `amount: { type: number, ${more} }`);

    await write("Contract", withAmount("coercoin: coerce_to_float"));
    await shows('Did you mean "coercion"?');
    await soon(page.locator(".cm-lintRange-error")).toBe("coercoin");
    expect(await button(/^Publish/).isDisabled()).toBe(true);

    await write("Contract", withAmount("maximum: 10000"));
    await shows("Not compatible with 1.2.0");
    await shows("cannot publish");
    expect(await button(/^Publish/).isDisabled()).toBe(true);

    await write("Contract", withAmount("coercion: coerce_to_float"));
    await shows("Compatible with 1.2.0");
    await page.reload();
    await soon(page.getByRole("textbox")).toContain("coerce_to_float");
    await button("Publish 1.3.0").click();
    await shows("Published orders 1.3.0");

    await link("Back to the dead letters").click();
    await button("Dry run").click();
    await soon(main).toMatch(/Dry run: ([1-9]\d*) of \1 messages? would pass/);
    const [, files] = /Files +(\S+)/.exec(demo.output());
    const forwarded = () =>
      readFileSync(join(files, "orders.valid.jsonl"), "utf8")
        .split("\n")
        .filter((line) => line.includes(orderId));
    expect(forwarded()).toEqual([]);
    await button("Replay").click();
    await soon(main).toMatch(/Replayed ([1-9]\d*) of \1 message/);
    expect(forwarded().map((line) => typeof JSON.parse(line).amount)).toEqual(["number"]);
    await soon(() => link(/^amount type/).count()).toBe(0);

    await link("Audit log").click();
    await soon(main).toMatch(/local\s+replayed[\s\S]*local\s+published\s+orders 1\.3\.0/);
    // The demo's addresses are buyer0@example.com to buyer999@example.com, or one that is broken.
    const sent = (await answers()).join("\n");
    expect(sent).toContain(orderId);
    expect(sent).not.toMatch(/buyer\d+@|not-an-address/);
    expect(faults).toEqual([]);
  });

  describe("on a sidecar with tokens, and markup in its contract and traffic", () => {
    let server;
    beforeAll(async () => {
      server = await startServer(["run"], { cwd: folder });
    });
    afterAll(() => server?.stop("SIGKILL"));
    const asWriter = (options) => visit(browser, server, { token: TOKENS.writer, ...options });

    test("every page shows markup as text, is sent no personal data, and passes axe", async () => {
      const { page, go, link, shows, write, barriers, answers, faults } = await asWriter();
      async function check(name, ...texts) {
        for (const text of texts) await shows(text);
        await soon(() => page.locator(".loading").count()).toBe(0);
        expect(await page.locator("main img, a[href^=javascript i]").count(), name).toBe(0);
        expect(await barriers(), name).toEqual([]);
      }
      const pages = {
        "": [markup("field"), markup("team"), "Held at"],
        quality: ["History", "Threshold 10%", "not ended"],
        violations: [markup("field")],
        contracts: [markup("description"), markup("tag")],
        "contracts/notes": [
          markup("field"),
          markup("meaning"),
          "javascript:alert('contact')",
          "javascript:alert('documentation')",
        ],
        "contracts/notes?tab=versions": ["1.0.0", "Retire"],
        "contracts/notes?tab=changes": ["Not compatible with 1.0.0", "Witness", markup("consumer")],
        "contracts/notes?tab=source": [markup("description")],
        lineage: [markup("producer"), markup("consumer")],
        "editor?contract=notes": ["A valid contract: notes 2.1.0", markup("description")],
        audit: ["Who published"],
        "api?request=POST+/contracts/parse": ["curl -X POST"],
        "sign-in": ["Paste a token"],
        "dead-letters": [markup("field"), "Messages"],
      };
      for (const [hash, texts] of Object.entries(pages)) {
        await go(hash);
        await check(hash, ...texts);
      }

      await link(/line 2$/).click();
      await check("a dead letter", `"id": ${HUGE}`, '"email": "REDACTED"');
      expect(await page.locator(".payload mark").allInnerTexts()).toEqual([
        '"REDACTED"',
        `"${markup("value")}"`,
      ]);
      await link("Back to the list").click();
      await link(/line 3$/).click();
      await shows("The payload is not shown");

      await go("playground?contract=notes&version=2.0.0");
      await write("Message", `{"id": ${HUGE}, "${markup("field")}": 1}`);
      await check("playground", "Invalid for notes 2.0.0: 1 error");
      expect(await page.locator(".cm-lintRange-error").innerText()).toBe(HUGE);

      await go("contracts/notes");
      expect(await link("https://example.com/reader").getAttribute("rel")).toBe("noopener noreferrer");
      const sent = (await answers()).join("\n");
      expect([sent.includes(HUGE), sent.includes(PII)]).toEqual([true, false]);
      expect(faults).toEqual([]);

      // The checks themselves can fail.
      await page.evaluate(() => {
        const nameless = document.querySelector("main").appendChild(document.createElement("button"));
        nameless.style.width = "500px";
      });
      expect(await barriers()).toEqual([
        expect.stringMatching(/^button-name/),
        expect.stringMatching(/px wide$/),
      ]);
    });

    test("the keyboard alone reaches a page, reads a chart, pauses a route and leaves the editor", async () => {
      const { page, go, link, button, shows, faults } = await asWriter();
      const { keyboard } = page;
      const hasFocus = (locator) => locator.evaluate((element) => element === document.activeElement);
      async function tabTo(locator, key = "Tab") {
        await locator.waitFor();
        for (let presses = 0; !(await hasFocus(locator)); presses++) {
          if (presses === 60) throw new Error(`${key} does not reach ${locator}`);
          await keyboard.press(key);
        }
      }
      await go("?route=notes");
      await shows("Top failing fields");
      await keyboard.press("Tab");
      expect(await hasFocus(button("Skip to the page"))).toBe(true);
      await keyboard.press("Enter");

      const chart = page.getByRole("slider");
      await soon(async () => Number(await chart.getAttribute("aria-valuemax"))).toBeGreaterThan(1);
      await tabTo(chart);
      await keyboard.press("Home");
      await keyboard.press("ArrowRight");
      await soon(() => chart.getAttribute("aria-valuenow")).toBe("1");
      await page.waitForResponse(/history/);
      expect(await hasFocus(chart)).toBe(true);

      await tabTo(button("Pause"), "Shift+Tab");
      for (const state of ["paused", "running"]) {
        for (const key of ["Enter", "Tab", "Enter"]) await keyboard.press(key);
        await soon(page.locator(".card-head .badge").first()).toBe(state);
        await soon(() => page.locator("dialog[open]").count()).toBe(0);
      }

      await tabTo(link("Playground"), "Shift+Tab");
      await keyboard.press("Enter");
      await soon(() => page.title()).toBe("Playground · Weir");
      await tabTo(page.getByRole("textbox"));
      await keyboard.insertText('{"id": 7}');
      await tabTo(button("Line 1"));
      await keyboard.press("Enter");
      await keyboard.insertText('"seven"');
      await shows("Valid for notes 2.0.0");
      expect(faults).toEqual([]);
    });

    test("with live figures off nothing refreshes, and a chosen theme outlasts a reload", async () => {
      const { page, go, shows } = await asWriter();
      await go("?route=notes");
      await shows("Top failing fields");
      await page.getByLabel("Live figures").uncheck();
      await shows("does not refresh");
      // The shell goes on asking who the user is, and more slowly than the figures would refresh.
      await page.waitForRequest(/\/me$/);
      expect((await page.waitForRequest(/\/api\//)).url()).toMatch(/\/me$/);
      await page.getByLabel("Live figures").check();
      await page.waitForRequest(/history/);

      const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
      const light = await background();
      await page.getByLabel("Theme").selectOption("Dark");
      await soon(background).not.toBe(light);
      await page.reload();
      await shows("Top failing fields");
      expect(await background()).not.toBe(light);
    });

    test("a search, a folded field and a phone's menu", async () => {
      const { page, go, link, button, shows, main } = await asWriter({
        viewport: { width: 360, height: 740 },
      });
      await go("dead-letters?route=quiet");
      await shows("No dead letters");
      expect(await link("Contracts").isVisible()).toBe(false);
      await button("Menu").click();
      await link("Contracts").click();
      await page.getByLabel("Search").pressSequentially("no such");
      await shows("No contract matches");
      expect(page.url()).toMatch(/#\/contracts\?q=no\+such$/);
      await page.getByLabel("Search").fill("not");
      await link("notes").click();
      await shows("nickname");
      await button("Fields of author").click();
      await soon(main).not.toContain("nickname");
      await go("contracts/missing");
      await shows('there is no contract named "missing"');
      await go("%E0/nothing");
      await shows("No such page");
    });

    test("the API's page sends and shows numbers with all their digits", async () => {
      const { page, go, button, shows } = await asWriter();
      await go("api");
      await page.getByRole("link", { name: /POST \/validation\/validate$/ }).click();
      const source = "name: a\nversion: 1.0.0\nschema: { type: integer, maximum: 5 }";
      await page.getByLabel("Body").fill(`{"contract": ${JSON.stringify({ source })}, "value": ${HUGE}}`);
      await button("Send").click();
      await shows("200 OK");
      expect(await page.getByRole("group", { name: "Answer", exact: true }).innerText()).toContain(
        `"actual": "${HUGE}"`,
      );
      await page.getByRole("link", { name: /GET \/routes\/\{route\}$/ }).click();
      await page.getByLabel("route (required)").fill("a/b");
      await button("Send").click();
      await shows("404 Not Found");
      await shows("/api/v1/routes/a%2Fb'");
    });

    test("without a token there is no page; a reader is offered no change until it signs in as a writer", async () => {
      const refused = await fetch(server.url);
      expect([refused.status, refused.headers.get("www-authenticate")]).toEqual([401, 'Basic realm="Weir"']);

      const { page, main, go, link, button, shows } = await visit(browser, server, { token: TOKENS.reader });
      await go();
      await shows("Held at");
      expect(await button(/Pause|Skip$/).count()).toBe(0);
      await go("editor");
      await shows("A valid contract");
      await shows("Publishing is off: the token reader may only read");
      expect(await button(/^Publish/).isDisabled()).toBe(true);
      await go("dead-letters");
      await shows("Replaying takes a token with the write role.");

      await link("Use a token").click();
      await page.getByLabel("Token").fill("wrong-0123456789abcdef");
      await button("Sign in").click();
      await shows("this token is not known");
      await page.getByLabel("Token").fill(TOKENS.writer);
      await button("Sign in").click();
      await button("Skip").click();
      await page.getByRole("dialog").getByRole("button", { name: "Skip" }).click();
      await soon(main).not.toContain("Held at");

      await link("Violations").click();
      await button("Acknowledge email maxLength").click();
      await soon(main).toMatch(/acknowledged\s+by writer/);
      await page.getByLabel("State").selectOption("resolved");
      await shows("No resolved violations");

      await button("Forget this token").click();
      await soon(page.getByRole("banner")).toContain("reader · read only");

      await page.evaluate(() => sessionStorage.setItem("weir.token", "withdrawn-0123456789"));
      await shows("Paste a token");
    });
  });

  test("a route that a breach paused is drained, and its dead letters are paged", async () => {
    const server = await serverForTest(["run", "--config", "breaking.yaml"], { cwd: folder });
    const { page, go, link, button, shows, faults } = await visit(browser, server);
    await go();
    await button("Drain").click();
    const asked = page.waitForRequest(/\/routes\/brittle\/resume\?drain=true$/);
    await page.getByRole("dialog").getByRole("button", { name: "Drain" }).click();
    await asked;
    await soon(page.locator(".card-head .badge").first()).toBe("running");
    await shows("20 invalid");

    await go("dead-letters");
    const shown = () => link(/ line \d+$/).allInnerTexts();
    await soon(shown).toHaveLength(15);
    const first = await shown();
    await link("Next page").click();
    await soon(shown).toHaveLength(5);
    expect([new Set([...first, ...(await shown())]).size, await link("Next page").count()]).toEqual([20, 0]);
    await link("First page").click();
    await soon(shown).toEqual(first);
    expect(faults).toEqual([]);
  });

  test("an empty store has no routes or contracts, until one is published; then it can be retired", async () => {
    const server = await serverForTest(["serve", "--store", "sqlite:weir.db"], { cwd: folderWith().path });
    const { page, go, link, button, shows, faults } = await visit(browser, server);
    const empty = {
      "": "No routes here",
      violations: "No violations",
      "dead-letters": "No routes here",
      quality: "No contracts yet",
      lineage: "No lineage yet",
      playground: "No contract to check against",
      audit: "Nothing has been changed yet",
      contracts: "No contracts yet",
    };
    for (const [hash, text] of Object.entries(empty)) {
      await go(hash);
      await shows(text);
    }
    await link("New contract").click();
    await button("Publish 1.0.0").click();
    await link("payments 1.0.0").click();
    await link("Versions").click();
    await button("Retire").click();
    await page.getByRole("dialog").getByRole("button", { name: "Retire" }).click();
    await soon(page.locator(".heading .badge")).toBe("retired");
    expect(faults).toEqual([]);
  });

  test("without a store it says so; when the server goes it keeps the last figures, and recovers", async () => {
    const args = ["run", "--config", "storeless.yaml"];
    const server = await serverForTest(args, { cwd: folder });
    const { main, go, link, shows } = await visit(browser, server);
    await go("audit");
    await shows("no store");
    await go("editor");
    await shows("Publishing is off");
    await go();
    await shows("file:spare.jsonl");

    await server.stop("SIGKILL");
    await shows("These are its last figures");
    expect(await main.innerText()).toContain("file:spare.jsonl");
    await link("Contracts").click();
    await soon(main.getByRole("alert")).toContain("Weir does not answer.");

    await serverForTest(args, { cwd: folder, port: new URL(server.url).port });
    await shows(markup("description"));
    await soon(main).not.toContain("does not answer");
  });
});
