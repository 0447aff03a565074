import { readFileSync } from "node:fs";
import { parse } from "yaml";
import { z } from "zod";

/** Each option's default: as the table of options under a heading lists it, and as the schemas have it. */
export function optionsUnder(file, heading, ...schemas) {
  const text = readFileSync(new URL(`../../${file}`, import.meta.url), "utf8");
  const section = text.split(/^#+ /m).find((part) => part.startsWith(`${heading}\n`));
  const [table] = section.match(/^\| (option|key) \| default .*\n(\|.*\n)+/m);
  const listed = new Map();
  for (const row of table.trimEnd().split("\n").slice(2)) {
    const [, names, initial] = row.split("|").map((cell) => cell.replaceAll("`", "").trim());
    for (const name of names.split(", ")) listed.set(name, initial === "" ? undefined : parse(initial));
  }
  const real = new Map();
  for (const schema of schemas) {
    for (const [name, option] of Object.entries(z.toJSONSchema(schema, { io: "input" }).properties)) {
      const isEmpty = typeof option.default === "object" && Object.keys(option.default).length === 0;
      real.set(name, isEmpty ? undefined : option.default);
    }
  }
  return { listed, real };
}
