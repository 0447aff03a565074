import { type FileHandle, stat } from "node:fs/promises";

/** Whether another file now has the path of one that is open. */
export async function isReplaced(file: FileHandle, path: string): Promise<boolean> {
  const [open, named] = await Promise.all([file.stat(), stat(path).catch(() => undefined)]);
  return named !== undefined && (named.ino !== open.ino || named.dev !== open.dev);
}
