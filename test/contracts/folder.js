import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, sep } from "node:path";
import { onTestFinished } from "vitest";

/** A folder that lasts for one test. A file's content is text, bytes, or a value to write as JSON. */
export function folderWith(files) {
  const folder = mkdtempSync(join(tmpdir(), "weir-contracts-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    const isRaw = typeof content === "string" || Buffer.isBuffer(content);
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), isRaw ? content : JSON.stringify(content, null, 2));
  }
  return folder;
}

/** Problems as they are printed, without the folder. */
export function linesOf(problems, folder = "") {
  return problems.map(({ file, line, column, message }) => {
    const place = [file, line, column].filter((part) => part !== undefined).join(":");
    return `${place}  ${message}`.replaceAll(folder ? folder + sep : "", "");
  });
}

/** The problems for which `load` is refused. */
export async function refusalOf(load, folder = "") {
  try {
    await load();
  } catch (error) {
    if (!error.problems) throw error;
    return linesOf(error.problems, folder);
  }
  throw new Error("It was not refused.");
}
