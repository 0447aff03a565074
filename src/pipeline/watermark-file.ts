import { randomUUID } from "node:crypto";
import { mkdir, open, readdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { WeirError } from "../errors/weir-error.js";
import { fileError } from "../transport/file/file-error.js";
import {
  checkedRecord,
  type WatermarkOwner,
  type WatermarkPlace,
  type WatermarkRecord,
} from "./watermark-record.js";

const FILE_NAME = /^(.*)\.([0-9a-f]{32})\.json$/;
const LONGEST_STEM = 160;

/** A file for each mark, so that runs of different routes or parameters never write the same one. */
export class WatermarkFile implements WatermarkPlace {
  readonly name: string;
  readonly #owner: WatermarkOwner;
  readonly #folder: string;
  readonly #stem: string;

  constructor(folder: string, owner: WatermarkOwner) {
    this.#owner = owner;
    this.#folder = resolve(folder, ".weir", "watermarks");
    this.#stem = owner.route.replace(/[^\w.-]/g, "_").slice(0, LONGEST_STEM);
    this.name = join(this.#folder, `${this.#stem}.${owner.reads}.json`);
  }

  async load(): Promise<WatermarkRecord | undefined> {
    const text = await readFile(this.name, "utf8").catch((error: NodeJS.ErrnoException) => {
      if (error.code !== "ENOENT" && error.code !== "ENOTDIR") throw fileError("read", this.name, error);
    });
    return text === undefined ? undefined : checkedRecord(parsed(text), this.#owner, this.name);
  }

  save(record: WatermarkRecord): Promise<void> {
    return this.#withDraft(`${JSON.stringify(record, null, 2)}\n`, async (draft) => {
      await rename(draft, this.name);
      await syncFolder(this.#folder);
    });
  }

  checkWritable(): Promise<void> {
    return this.#withDraft("\n", async () => {});
  }

  async hasOthers(): Promise<boolean> {
    const names = await readdir(this.#folder).catch(() => []);
    return names.some((name) => {
      const [, stem, reads] = FILE_NAME.exec(name) ?? [];
      return stem === this.#stem && reads !== this.#owner.reads;
    });
  }

  async #withDraft(text: string, use: (draft: string) => Promise<void>): Promise<void> {
    const draft = join(this.#folder, `.${randomUUID()}.tmp`);
    try {
      // A new folder is itself an entry that a power cut could take away.
      if (await mkdir(this.#folder, { recursive: true })) {
        await syncFolder(dirname(this.#folder));
        await syncFolder(dirname(dirname(this.#folder)));
      }
      await writeFile(draft, text, { flush: true });
      await use(draft);
    } catch (cause) {
      // mkdir's word for a file that is in the way.
      const reason = (cause as NodeJS.ErrnoException).code === "EEXIST" ? { code: "ENOTDIR" } : cause;
      const { code, message } = fileError("write", `the watermark to ${this.#folder}`, reason);
      throw new WeirError(code, `${message}. Make that folder writable, or add a store.`, { cause });
    } finally {
      await rm(draft, { force: true }).catch(() => {});
    }
  }
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text.replace(/^\uFEFF/, ""));
  } catch {
    return undefined;
  }
}

/** Windows and some network file systems cannot. The mark before may then come back, which only repeats records. */
async function syncFolder(path: string): Promise<void> {
  const folder = await open(path, "r").catch(() => undefined);
  await folder?.sync().catch(() => {});
  await folder?.close();
}
