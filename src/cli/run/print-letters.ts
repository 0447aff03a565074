import { fileError } from "../../transport/file/file-error.js";

const LINE_FEED = Buffer.from("\n");

/** Resolves once they are written, so a slow reader holds the run back and nothing piles up. */
export function printLetters(letters: readonly Buffer[]): Promise<void> {
  if (letters.length === 0) return Promise.resolve();
  const lines = Buffer.concat(letters.flatMap((letter) => [letter, LINE_FEED]));
  return new Promise((done, fail) =>
    process.stdout.write(lines, (error) => (error ? fail(fileError("write", "-", error)) : done())),
  );
}
