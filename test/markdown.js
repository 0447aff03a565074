import { readFileSync } from "node:fs";

/** The fenced blocks of a Markdown file of this project, so that tests can run what the docs show. */
export function codeBlocks(file) {
  const text = readFileSync(new URL(`../${file}`, import.meta.url), "utf8");
  return [...text.matchAll(/^```(\S*) ?(.*)\n([\s\S]*?)^```$/gm)].map((match) => ({
    lang: match[1],
    info: match[2],
    code: match[3],
    line: text.slice(0, match.index).split("\n").length,
  }));
}
