// Retakes docs/images/console.png from the built demo. It needs Chromium.
import { fileURLToPath } from "node:url";
import { launchChromium } from "../test/console/chromium.js";
import { startServer } from "../test/console/server.js";

const browser = await launchChromium();
const demo = await startServer(["demo", "--phase-seconds", "10"]);
try {
  const page = await browser.newPage({ viewport: { width: 1200, height: 692 }, colorScheme: "light" });
  await page.goto(demo.url);
  // A minute of points fills the chart.
  await page.waitForFunction(() => document.querySelector("[role=slider]")?.ariaValueMax >= 66, null, {
    timeout: 180_000,
    polling: 1000,
  });
  await page.screenshot({ path: fileURLToPath(new URL("../docs/images/console.png", import.meta.url)) });
} finally {
  await Promise.all([browser.close(), demo.stop()]);
}
