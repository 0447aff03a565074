// The peers are fetched on first use, so that the project's own install stays small.
import { execFile } from "node:child_process";
import { statSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { buildJava } from "../../test/services/kafka/java.js";

/** A path from this folder. */
export const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

export async function installNodePeers() {
  const changedAt = (file) => statSync(path(file), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (changedAt("../node_modules/.package-lock.json") >= changedAt("../package-lock.json")) return;
  await promisify(execFile)("npm", ["ci", "--ignore-scripts", "--no-audit", "--no-fund"], {
    cwd: path(".."),
  });
}

export const buildWithPeers = (folders) => buildJava(folders, path("../pom.xml"));
