// A folder with a weir.yaml, and commands that run in it within this process.

import { Command } from "commander";
import { onTestFinished, vi } from "vitest";
import { run } from "../../src/cli/run.js";
import { WeirError } from "../../src/errors/weir-error.js";
import { folderWith } from "../weir.js";

const SIGNALS = ["SIGTERM", "SIGINT", "SIGHUP"];

export const lines = (...values) => values.map((value) => `${JSON.stringify(value)}\n`).join("");
export const parsed = (text) =>
  text
    .split("\n")
    .slice(0, -1)
    .map((line) => JSON.parse(line));
export const numbered = (...numbers) => numbers.map((n) => ({ n }));

export const POSITIVE = {
  name: "positive",
  version: "1.0.0",
  owner: { team: "web" },
  schema: { required: ["n"], properties: { n: { type: "integer", minimum: 0 } } },
};

/** `in.jsonl` to `out.jsonl`, by the contract `positive`. */
export const plain = (changes = {}) => ({
  name: "p",
  contract: "positive",
  from: "file:in.jsonl",
  to: "file:out.jsonl",
  dlq: "file:dlq.jsonl",
  ...changes,
});

export function projectWith(config, files = {}) {
  const folder = folderWith({ "contracts/positive.yaml": POSITIVE, "weir.yaml": config, ...files });
  const project = {
    ...folder,
    records: (name) => parsed(folder.read(name)),
    /** The handler of the command that is running, in place of a signal to the test's own process. */
    signal: () => process.listeners("SIGTERM").at(-1)(),
    command: (define, ...args) => runIn(folder, define, args),
    run: (...args) => runIn(folder, run, args),
    /** With `--json`: `{ status, summary, summaries, stderr }`. */
    async summarize(...args) {
      const { stdout, ...rest } = await project.run(...args, "--json");
      const summaries = parsed(stdout);
      return { ...rest, summaries, summary: summaries.at(-1) };
    },
  };
  return project;
}

async function runIn(folder, define, args) {
  const printed = { status: 0, stdout: "", stderr: "" };
  const spies = ["stdout", "stderr"].map((stream) =>
    vi.spyOn(process[stream], "write").mockImplementation((text, written) => {
      printed[stream] += text;
      written?.();
      return true;
    }),
  );
  const [cwd, handlers] = [process.cwd(), SIGNALS.flatMap((signal) => process.listeners(signal))];
  const program = new Command().exitOverride();
  define(program, (status) => Object.assign(printed, { status }));
  process.chdir(folder.path);
  onTestFinished(() => process.chdir(cwd));
  try {
    await program.parseAsync([program.commands[0].name(), ...args], { from: "user" });
  } catch (error) {
    if (!(error instanceof WeirError)) throw error;
    Object.assign(printed, { status: 2, stderr: `${printed.stderr}${error.message}\n` });
  } finally {
    process.chdir(cwd);
    for (const spy of spies) spy.mockRestore();
    for (const signal of SIGNALS) {
      for (const handler of process.listeners(signal))
        if (!handlers.includes(handler)) process.off(signal, handler);
    }
  }
  return printed;
}
