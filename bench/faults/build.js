import { cpSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** Copies the built Weir into `folder`, so that a rebuild cannot change it in mid-run. */
export function copyBuild(folder, from = ROOT) {
  cpSync(join(from, "dist"), join(folder, "dist"), { recursive: true });
  cpSync(join(from, "package.json"), join(folder, "package.json"));
  symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"), "junction");
  return folder;
}

/** Changes a copy. Each edit is `[before, after]`, and `before` must stand in the file exactly once. */
export function patchBuild(folder, { file, edits }) {
  const path = join(folder, file);
  let code = readFileSync(path, "utf8");
  for (const [before, after] of edits) {
    const parts = code.split(before);
    if (parts.length !== 2)
      throw new Error(
        `the patch does not apply: ${file} has "${before}" ${parts.length - 1} times, not once`,
      );
    code = parts.join(after);
  }
  writeFileSync(path, code);
  return folder;
}
