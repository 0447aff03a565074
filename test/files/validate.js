// Runs `weir validate` in this process, which costs a hundredth of starting it.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { vi } from "vitest";
import { validateFiles } from "../../src/cli/validate/run.js";
import { folderWith } from "../weir.js";

export const contractWith = (fields, more = "") => `name: people\nversion: 1.0.0\nfields: ${fields}\n${more}`;

/** `content` is a file's, or several files by name. `flags.to` and `flags.dlq` are names in the same folder. */
export async function validate(
  contract,
  content,
  { name = "data.csv", to = "valid.jsonl", dlq, ...flags } = {},
) {
  const files = typeof content === "string" || Buffer.isBuffer(content) ? { [name]: content } : content;
  const folder = folderWith({ "contract.yaml": contract, ...files });
  const place = (file) => file && join(folder.path, file);
  const plain = (text) => text.replaceAll(`${folder.path}/`, "");
  const run = { folder, stdout: "", stderr: "" };
  const spies = ["stdout", "stderr"].map((stream) =>
    vi.spyOn(process[stream], "write").mockImplementation((text) => {
      run[stream] += plain(text);
      return true;
    }),
  );
  try {
    const outputs = { to: place(to), dlq: place(dlq) };
    run.status = await validateFiles(place("contract.yaml"), Object.keys(files).map(place), {
      ...outputs,
      ...flags,
    });
  } catch (error) {
    if (error.name !== "WeirError" && error.name !== "LoadError") throw error;
    Object.assign(run, { status: 2, error: plain(error.message) });
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
  const lines = existsSync(place(to)) ? folder.lines(to) : [];
  return {
    ...run,
    lines,
    records: to.endsWith(".jsonl") ? lines.map((line) => JSON.parse(line)) : undefined,
  };
}
