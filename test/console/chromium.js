import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const candidates = (process.env.PATH ?? "")
  .split(delimiter)
  .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)));
const executablePath = process.env.WEIR_TEST_CHROMIUM ?? candidates.find((path) => existsSync(path));

export const chromiumMissing = executablePath
  ? undefined
  : "Chromium is not installed (apt-get install chromium, or set WEIR_TEST_CHROMIUM to its path)";

export function launchChromium() {
  if (chromiumMissing) throw new Error(chromiumMissing);
  const quiet = ["background-networking", "component-update", "sync", "quic", "gpu"];
  return chromium.launch({
    executablePath,
    args: ["--no-first-run", ...quiet.map((name) => `--disable-${name}`)],
  });
}
