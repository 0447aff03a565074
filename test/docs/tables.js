import { readFileSync } from "node:fs";

/** The rows of the first table under a heading, each cell as the list of its code spans. */
export function tableUnder(file, heading) {
  const text = readFileSync(new URL(`../../${file}`, import.meta.url), "utf8");
  const section = text.split(/^#+ /m).find((part) => part.startsWith(`${heading}\n`));
  const table = section?.match(/(?:^\|.*\n)+/m)?.[0];
  if (table === undefined) throw new Error(`${file} has no table under "${heading}"`);
  const rows = table.trimEnd().split("\n").slice(2);
  return rows.map((row) =>
    row
      .split(/(?<!\\)\|/)
      .slice(1, -1)
      .map(codeSpans),
  );
}

function codeSpans(cell) {
  return [...cell.matchAll(/`([^`]+)`/g)].map(([, code]) => code.replaceAll("\\|", "|"));
}
