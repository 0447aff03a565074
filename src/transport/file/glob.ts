import { existsSync } from "node:fs";
import { relative, resolve, sep } from "node:path";
import { folderOf, isPattern, type Selection, selectionOf } from "../storage/selection.js";

/** A file that exists is meant by its name, whatever signs that has. */
export const isGlob = (target: string, folder: string): boolean =>
  isPattern(target) && (target.endsWith("/") || !existsSync(resolve(folder, target)));

/** Likewise for the folders that lead to a glob. */
export function selectionOnDisk(target: string, folder: string): Selection {
  let known = folderOf(target);
  while (known !== "" && !existsSync(resolve(folder, known))) known = folderOf(known.slice(0, -1));
  return selectionOf(target, known.length);
}

/** Whether a source at `target` would read a file of this name. */
export function wouldRead(target: string, name: string, folder: string): boolean {
  const path = resolve(folder, name);
  if (!isGlob(target, folder)) return path === resolve(folder, target);
  const selection = selectionOnDisk(target, folder);
  const below = relative(resolve(folder, selection.folder), path).split(sep);
  return below[0] !== ".." && selection.matches(below.join("/"));
}
