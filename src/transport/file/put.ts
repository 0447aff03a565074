import { randomUUID } from "node:crypto";
import { mkdir, open, readdir, realpath, rename, rm, stat } from "node:fs/promises";
import { dirname, join } from "node:path";

const TEMPORARY = /^\.weir-[\da-f-]{36}\.tmp$/;
/** One in use is written to all the time. If it is taken away even so, its writer only tries again. */
const STALE_MS = 60 * 60 * 1000;

/** A link is written through, as an append would be. */
export const realPathOf = (path: string): Promise<string> => realpath(path).catch(() => path);

/** Writes under a hidden name, and renames: a reader, or a crash, finds the old file or the whole new one. */
export async function putFile(given: string, content: AsyncIterable<Buffer>): Promise<void> {
  const path = await realPathOf(given);
  const temporary = join(dirname(path), `.weir-${randomUUID()}.tmp`);
  await makeFolder(dirname(path));
  const old = await stat(path).catch(() => undefined);
  const file = await open(temporary, "wx");
  try {
    if (old) await file.chmod(old.mode);
    for await (const chunk of content) await file.writeFile(chunk);
    await file.sync();
    await rename(temporary, path).catch((cause: NodeJS.ErrnoException) => {
      throw cause.code === "ENOENT" ? new Error("its temporary file was deleted", { cause }) : cause;
    });
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  } finally {
    await file.close();
  }
  await syncFolder(dirname(path));
}

/** With its parents, and so that a crash does not undo it. */
export async function makeFolder(path: string): Promise<void> {
  const first = await mkdir(path, { recursive: true });
  for (let made = path; first !== undefined && made.length >= first.length; made = dirname(made))
    await syncFolder(dirname(made));
}

export async function removeStale(folder: string): Promise<void> {
  for (const name of await readdir(folder)) {
    const path = join(folder, name);
    if (TEMPORARY.test(name) && Date.now() - (await stat(path)).mtimeMs > STALE_MS) await rm(path);
  }
}

export async function syncFolder(path: string): Promise<void> {
  try {
    const folder = await open(path, "r");
    await folder.sync().finally(() => folder.close());
  } catch (error) {
    // Windows and some network file systems have no such call, and a drop box cannot be read.
    if (
      !["EINVAL", "ENOTSUP", "EPERM", "EISDIR", "EACCES"].includes(
        (error as NodeJS.ErrnoException).code ?? "",
      )
    )
      throw error;
  }
}
