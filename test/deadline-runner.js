import { relative, sep } from "node:path";
import { TestRunner, test } from "vitest";
import { isTooLateFor } from "./deadline.js";

/** Skips, by name, a costly file that would end after WEIR_TEST_DEADLINE. */
export default class DeadlineRunner extends TestRunner {
  importFile(path, source) {
    const file = relative(this.config.root, path).replaceAll(sep, "/");
    if (source !== "collect" || !isTooLateFor(file, Date.now() / 1000, process.env.WEIR_TEST_DEADLINE))
      return super.importFile(path, source);
    process.stderr.write(`SKIPPED "${file}": it would end after the deadline. Run: npm test -- ${file}\n`);
    return test.todo("would end after the deadline");
  }
}
