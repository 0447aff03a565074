import { readdir, stat } from "node:fs/promises";
import { join, resolve } from "node:path";

/**
 * A text that changes when any of these files does, or a file comes to or leaves any of these folders.
 * Polling `stat` sees a Kubernetes ConfigMap swap its symlink, and works on network disks; `fs.watch` does neither.
 */
export async function fingerprintOf(paths: Iterable<string>): Promise<{ text: string; changedAt: number }> {
  const lines: string[] = [];
  let changedAt = 0;
  const visited = new Set<string>();
  const folders: string[] = [];
  async function visit(path: string): Promise<void> {
    const stats = await stat(path).catch(() => undefined);
    if (!stats?.isDirectory()) {
      lines.push(`${path} ${stats?.ino} ${stats?.size} ${stats?.mtimeMs} ${stats?.ctimeMs}`);
      changedAt = Math.max(changedAt, stats?.ctimeMs ?? 0);
      return;
    }
    const identity = `${stats.dev} ${stats.ino}`;
    if (visited.has(identity)) return;
    visited.add(identity);
    folders.push(path);
    for (const entry of await readdir(path, { withFileTypes: true }).catch(() => [])) {
      if (entry.name.startsWith(".") || entry.name === "node_modules") continue;
      // A route may write its output beside the contracts, and that is no reason to reload.
      if (!entry.isFile() || /\.(ya?ml|jsonc?|avsc|proto)$/i.test(entry.name))
        await visit(join(path, entry.name));
    }
  }
  for (const path of paths) await visit(resolve(path));
  // A swapped link or a removed file shows only in its folder's time. That is read last, to cover a swap meanwhile.
  for (const folder of folders)
    changedAt = Math.max(changedAt, (await stat(folder).catch(() => undefined))?.ctimeMs ?? 0);
  return { text: [...new Set(lines)].sort().join("\n"), changedAt };
}
