import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { openFile } from "./driver.js";

// A fake of the package as it is when its install script was skipped.
vi.mock("better-sqlite3", () => ({
  default: class {
    constructor() {
      throw new Error("Could not locate the bindings file.");
    }
  },
}));

test("a driver that is not built names the folder in which npm rebuild finds it", async () => {
  const { message } = await openFile("").catch((error) => error);
  const [, folder] = /In (.+), run: npm rebuild better-sqlite3/.exec(message);
  expect(existsSync(join(folder, "node_modules/better-sqlite3/package.json"))).toBe(true);
});
