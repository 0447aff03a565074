import { Command } from "commander";
import { vi } from "vitest";
import { WeirError } from "../../src/errors/weir-error.js";

/** Runs one command in this process, which saves starting Node. `printed` can be watched while it runs. */
export async function runCommand(define, folder, args, printed = { stdout: "", stderr: "" }) {
  const spies = ["stdout", "stderr"].map((stream) =>
    vi.spyOn(process[stream], "write").mockImplementation((text) => {
      printed[stream] += text;
      return true;
    }),
  );
  const before = process.cwd();
  let status = 0;
  const program = new Command().exitOverride();
  define(program, (result) => {
    status = result;
  });
  process.chdir(folder.path);
  try {
    await program.parseAsync([program.commands[0].name(), ...args], { from: "user" });
  } catch (error) {
    if (!(error instanceof WeirError)) throw error;
    printed.stderr += `${error.message}\n`;
    status = 2;
  } finally {
    process.chdir(before);
    for (const spy of spies) spy.mockRestore();
  }
  return { status, ...printed };
}
