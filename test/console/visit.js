import axe from "axe-core";
import { expect, onTestFinished } from "vitest";

/** Waits until what a locator shows, or a function gives, meets the matcher. */
export const soon = (subject) =>
  expect.poll(typeof subject === "function" ? subject : () => subject.innerText(), {
    timeout: 60_000,
    interval: 100,
  });

/** A browser tab on a server, which notes everything that it is sent and all that goes wrong in it. */
export async function visit(browser, { url }, { token, ...options } = {}) {
  const httpCredentials = token && { username: "anyone", password: token };
  const context = await browser.newContext({
    viewport: { width: 1280, height: 800 },
    httpCredentials,
    ...options,
  });
  onTestFinished(() => context.close());
  context.setDefaultTimeout(60_000);
  const page = await context.newPage();
  const faults = [];
  const bodies = [];

  // Chromium reports a refusal by the Content-Security-Policy as an error here.
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("dialog", (dialog) => {
    faults.push(`a script ran: ${dialog.message()}`);
    return dialog.dismiss();
  });
  page.on("request", (request) => {
    if (!request.url().startsWith(`${url}/`) && !request.url().startsWith("data:"))
      faults.push(`left for ${request.url()}`);
  });
  page.on("response", (response) => {
    // A request that the page gave up has no body.
    if (response.url().includes("/api/")) bodies.push(response.text().catch(() => ""));
  });

  const named = (role) => (name) => page.getByRole(role, { name, exact: typeof name === "string" });
  const tab = {
    page,
    faults,
    main: page.getByRole("main"),
    link: named("link"),
    button: named("button"),
    answers: () => Promise.all(bodies),
    go: (hash = "") => page.goto(`${url}/#/${hash}`),
    shows: (text) => soon(tab.main).toContain(text),
    /** Replaces an editor's text. */
    async write(name, text) {
      await named("textbox")(name).focus();
      await page.keyboard.press("ControlOrMeta+a");
      await page.keyboard.insertText(text);
    },
    /** What axe finds in light and in dark, and whether the page is wider than a phone. */
    async barriers() {
      if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axe.source);
      const run = (rules) =>
        page.evaluate(async (runOnly) => {
          const { violations } = await window.axe.run({
            runOnly,
            resultTypes: ["violations"],
            preload: false,
          });
          return violations.flatMap(({ id, nodes }) =>
            nodes.map(({ html }) => `${id}: ${html.slice(0, 200)}`),
          );
        }, rules);
      const found = await run(["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"]);
      const size = page.viewportSize();
      await page.emulateMedia({ colorScheme: "dark" });
      await page.setViewportSize({ width: 360, height: 740 });
      found.push(...(await run(["color-contrast"])));
      const width = await page.evaluate(() => document.documentElement.scrollWidth);
      if (width > 360) found.push(`${width} px wide`);
      await page.emulateMedia({ colorScheme: "light" });
      await page.setViewportSize(size);
      return found;
    },
  };
  return tab;
}
