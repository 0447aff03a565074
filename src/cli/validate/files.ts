import { type Stats, statSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { WeirError } from "../../errors/weir-error.js";
import { fileError } from "../../transport/file/file-error.js";
import { canBeAppendedTo } from "../../transport/file/sides.js";
import type { FileSource } from "../../transport/file/source.js";
import type { Batch, Source } from "../../transport/ports.js";
import { badSinkName, namesParts } from "../../transport/storage/names.js";

function statOf(verb: "read" | "write", file: string, mustExist: boolean): Stats | undefined {
  try {
    const path = file === "-" ? "/dev/stdin" : file;
    return statSync(path, { throwIfNoEntry: mustExist && file !== "-" });
  } catch (error) {
    throw fileError(verb, file, error);
  }
}

const isSame = (one: Stats | undefined, other: Stats | undefined): boolean =>
  one?.isFile() === true && one.ino === other?.ino && one.dev === other.dev;

const refusal = (message: string): WeirError => new WeirError("invalid_input", message);

/** Empties the outputs, after every check that can be made, so that a slip costs no file. */
export function prepareOutputs(inputs: readonly string[], { to, dlq }: { to?: string; dlq?: string }): void {
  const read = inputs.map((file) => ({ file, stats: statOf("read", file, true) }));
  const outputs = Object.entries({ "--to": to, "--dlq": dlq }).flatMap(([flag, path]) =>
    path === undefined || path === "-" ? [] : { flag, path, stats: statOf("write", path, false) },
  );
  const isOneFile = to !== undefined && dlq !== undefined && resolve(to) === resolve(dlq);
  if ((isOneFile && outputs[0]?.stats?.isFile() !== false) || isSame(outputs[0]?.stats, outputs[1]?.stats))
    throw refusal("--to and --dlq name the same file");
  for (const { flag, path, stats } of outputs) {
    const input = read.find((each) => isSame(each.stats, stats));
    if (input) throw refusal(`${flag} would overwrite ${input.file}, which is being read`);
    const cause = namesParts(path) ? "it takes the name of one file" : badSinkName(path);
    if (cause) throw refusal(`${flag} cannot be ${path}: ${cause}`);
  }
  // The others are replaced in one piece at the end.
  for (const { path } of outputs.filter(({ path }) => canBeAppendedTo(path))) {
    try {
      writeFileSync(path, "");
    } catch (error) {
      throw fileError("write", path, error);
    }
  }
}

/** Files as one source, so that a key repeated in another file is still a duplicate. */
export class FilesInTurn implements Source {
  readonly forgets = true;
  readonly #waiting: string[];
  readonly #sourceOf: (file: string) => FileSource;
  /** NaN if one of them is a pipe. */
  readonly #totalBytes: number;
  #doneBytes = 0;
  #current: FileSource | undefined;

  constructor(files: readonly string[], sourceOf: (file: string) => FileSource) {
    this.#waiting = [...files];
    this.#sourceOf = sourceOf;
    const sizes = files.map((file) => (file === "-" ? undefined : statOf("read", file, true)));
    this.#totalBytes = sizes.reduce((sum, stats) => sum + (stats?.isFile() ? stats.size : Number.NaN), 0);
  }

  /** How much has been read, from 0 to 1. */
  get share(): number {
    return (this.#doneBytes + (this.#current?.bytesRead ?? 0)) / this.#totalBytes;
  }

  async open(): Promise<void> {}

  async next(signal: AbortSignal): Promise<Batch | undefined> {
    for (;;) {
      const batch = await this.#current?.next(signal);
      if (batch || signal.aborted) return batch;
      const file = this.#waiting.shift();
      if (file === undefined) return undefined;
      this.#doneBytes += this.#current?.bytesRead ?? 0;
      await this.close();
      this.#current = this.#sourceOf(file);
      await this.#current.open();
    }
  }

  async close(): Promise<void> {
    await this.#current?.close();
  }
}
