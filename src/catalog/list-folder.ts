import { readdir, realpath, stat } from "node:fs/promises";
import { join } from "node:path";

const CANDIDATE = /\.(ya?ml|jsonc?|avsc|avdl|proto)$/i;
/** Kubernetes keeps a ConfigMap's real files in `..data`, and editors their drafts in dot files. */
export const PASSED_OVER =
  /^\.|^(node_modules|__MACOSX|weir\.(ya?ml|json)|(package|package-lock|tsconfig)\.json)$/;

export const MANIFEST = "weir-version.json";

export interface Listing {
  readonly folder: string;
  readonly names: readonly string[];
  /** Its path, if the folder is one pulled version, whose files are not listed. */
  readonly manifest?: string;
}

/** The files that may be contracts, folder by folder. One that links lead to twice is listed once. */
export async function listFolder(root: string): Promise<Listing[]> {
  const seen = new Set([await realpath(root)]);
  const listings = new Map<string, string[]>();
  const pulled: Listing[] = [];
  const links: [folder: string, name: string][] = [];

  async function visitFolder(folder: string): Promise<void> {
    const entries = await readdir(folder, { withFileTypes: true });
    if (entries.some(({ name }) => name === MANIFEST)) {
      pulled.push({ folder, names: [], manifest: join(folder, MANIFEST) });
      return;
    }
    for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      if (PASSED_OVER.test(entry.name)) continue;
      if (entry.isSymbolicLink()) links.push([folder, entry.name]);
      else await visit(folder, entry.name);
    }
  }

  async function visit(folder: string, name: string): Promise<void> {
    const path = join(folder, name);
    // A broken link stays in the list, so that reading it says what is wrong.
    const real = await realpath(path).catch(() => path);
    if (seen.has(real)) return;
    seen.add(real);
    if (await isFolder(path)) await visitFolder(path);
    else if (CANDIDATE.test(name)) listings.set(folder, [...(listings.get(folder) ?? []), name]);
  }

  await visitFolder(root);
  // Links come last, so that `1.2.0.yaml` is read under its own name and not as `latest.yaml`.
  for (const [folder, name] of links) await visit(folder, name);
  return [...[...listings].map(([folder, names]) => ({ folder, names })), ...pulled];
}

export const isFolder = (path: string): Promise<boolean> =>
  stat(path).then(
    (found) => found.isDirectory(),
    () => false,
  );
