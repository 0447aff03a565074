import { expect, it } from "vitest";
import { parse } from "yaml";
import { compileSchema } from "../../src/enforcer/index.js";
import { codeBlocks } from "../markdown.js";

/** Runs a page's `yaml example` blocks: a schema, a message, and the violations that the page promises. */
export function holdsExamples(page) {
  it.each(codeBlocks(page).filter(({ info }) => info === "example"))(
    "holds its example at line $line",
    ({ code }) => {
      const { schema, options, message, value, violations } = parse(code);
      const checked = compileSchema(schema, options).check(message);
      expect(checked.findings.map((finding) => finding.message)).toEqual(violations);
      if (value) expect(checked.value).toEqual(value);
    },
  );
}
