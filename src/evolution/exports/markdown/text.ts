// All of a user's text reaches the page through these.

const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069]/gu;
/** Markup anywhere; then what would become a link; then what would start a list or a rule. */
const MARKUP =
  /[\\`*[\]<>|~&#!${}]|(?<![a-z\d])_|_(?![a-z\d])|:(?=\/\/)|(?<=www)\.|@|^[-+=]|(?<=^\d+)[.)](?= |$)/gi;

/** One line that reads as it was written. */
export function text(written: string): string {
  return written.replace(UNPRINTABLE, " ").replace(/\s+/g, " ").trim().replace(MARKUP, "\\$&");
}

/** A code span that may stand in a table. */
export function code(written: string): string {
  const line = written.replace(UNPRINTABLE, " ");
  // Renderers disagree on whether `\\|` ends a cell.
  if (line.includes("\\|") || line.trim() === "") return text(line);
  const fence = fenceFor(line, 1);
  const padding = /^[` ]|[` ]$/.test(line) ? " " : "";
  return `${fence}${padding}${line.replaceAll("|", "\\|")}${padding}${fence}`;
}

export function codeBlock(language: string, content: string): string {
  const fence = fenceFor(content, 3);
  return `${fence}${language}\n${content}\n${fence}`;
}

function fenceFor(content: string, least: number): string {
  return "`".repeat(
    (content.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), least),
  );
}

/** A plain web address is a link to itself, and anything else is text. */
export const linkOrText = (written: string): string =>
  /^https?:\/\/[\w.~:/?#%=+-]+$/.test(written) ? `<${written}>` : text(written);

/** Cells are Markdown already. A column with nothing in it is left out, and so is a table. */
export function table(heads: readonly string[], rows: readonly (readonly string[])[]): string {
  if (rows.length === 0) return "";
  const line = (cells: readonly string[]) =>
    `| ${cells.filter((_, column) => rows.some((row) => row[column])).join(" | ")} |`;
  return [heads, heads.map(() => "---"), ...rows].map(line).join("\n");
}
