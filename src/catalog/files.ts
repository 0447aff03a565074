import { readdir } from "node:fs/promises";
import { isAbsolute, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { readBytes } from "./read-bytes.js";

/** All that a load can reach. No reader of contracts touches a disk or a network but through this. */
export interface Files {
  read(url: URL): Promise<Buffer>;
  /** The names in a file's folder, its own among them; none where a folder cannot be listed. */
  namesBeside(url: URL): Promise<string[]>;
  /** As problems name it. */
  nameOf(url: URL): string;
}

/** Disks and web servers. Files are named the way the user named `location`: by absolute or relative paths. */
export function openFiles(location: string): Files {
  const showsAbsolutePaths = isAbsolute(location) || location.startsWith("file:");
  return {
    read: readBytes,
    namesBeside: async (url) => (url.protocol === "file:" ? readdir(new URL(".", url)).catch(() => []) : []),
    nameOf(url) {
      if (url.protocol !== "file:") return withoutSecrets(url);
      return showsAbsolutePaths ? keyOf(url) : relative(process.cwd(), keyOf(url)) || ".";
    },
  };
}

/** An address's credentials and query may be secrets. */
export const withoutSecrets = (url: URL): string => url.origin + url.pathname;

export const besideFile = (url: URL, name: string): URL => new URL(`./${encodeURIComponent(name)}`, url);

/** One file has many URLs, since any character may be percent-encoded. */
export function keyOf(url: URL): string {
  try {
    return fileURLToPath(url);
  } catch {
    return url.href;
  }
}
