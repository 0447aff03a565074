// Retakes the pictures of docs/console.md from the built demo. It needs Chromium.
import { fileURLToPath } from "node:url";
import { launchChromium } from "../test/console/chromium.js";
import { startServer } from "../test/console/server.js";

const browser = await launchChromium();
const demo = await startServer(["demo", "--phase-seconds", "10"]);
try {
  const page = await browser.newPage({ viewport: { width: 1200, height: 704 }, colorScheme: "light" });
  const take = (name, fullPage) =>
    page.screenshot({
      path: fileURLToPath(new URL(`../docs/images/${name}.png`, import.meta.url)),
      fullPage,
    });
  await page.goto(demo.url);
  // A minute of points fills the chart.
  await page.waitForFunction(() => document.querySelector("[role=slider]")?.ariaValueMax >= 66, null, {
    timeout: 180_000,
    polling: 1000,
  });
  await take("console", false);

  await page.setViewportSize({ width: 1200, height: 800 });
  await page.goto(`${demo.url}/#/concepts?concept=commerce.order_total`);
  await page.getByText("A published version stays").waitFor();
  await take("concepts", true);

  await page.goto(`${demo.url}/#/pipelines/large-orders`);
  await page.getByText("well formed").waitFor();
  await page.getByRole("button", { name: /^2 Rename/ }).click();
  await page.locator(".cm-lit").waitFor();
  await take("pipeline", true);
} finally {
  await Promise.all([browser.close(), demo.stop()]);
}
