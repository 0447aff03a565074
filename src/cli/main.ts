#!/usr/bin/env node
import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { WeirError } from "../errors/weir-error.js";
import { type ExitStatus, tell } from "./command.js";
import { COMMANDS } from "./commands.js";

const LAST_OUTPUT_MS = 5000;

async function main(): Promise<ExitStatus> {
  const { version } = createRequire(import.meta.url)("../../package.json") as { version: string };
  const program = new Command("weir")
    .description("Checks messages against versioned contracts, forwards the good and dead-letters the rest.")
    .version(version)
    .exitOverride();
  let status: ExitStatus = 0;
  for (const define of COMMANDS) {
    define(program, (result) => {
      status = result;
    });
  }
  try {
    await program.parseAsync();
    return status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    report(error);
    return 2;
  }
}

/** Only a fault of Weir's own prints a stack trace. */
function report(error: unknown): void {
  tell(
    error instanceof WeirError
      ? error.message
      : `Weir failed, and this is a bug: ${(error as Error)?.stack ?? error}`,
  );
}

process.on("uncaughtException", (error) => {
  report(error);
  process.exit(2);
});
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // A reader that has had enough, as in `weir validate … | head`, needs no telling.
  if (error.code !== "EPIPE") tell(`cannot write standard output: ${error.message}`);
  process.exit(2);
});

const status = await main();
// A reader that has stalled may be why the command failed.
if (status === 2) setTimeout(() => process.exit(status), LAST_OUTPUT_MS);
// A socket that a broker never closes must not keep the process alive, but a pipe must get all its output.
await Promise.all(
  [process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write("", done))),
);
process.exit(status);
