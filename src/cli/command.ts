import type { Command } from "commander";
import { formatProblem, type Problem } from "../errors/load-error.js";

/** 0: fine. 1: the data or the change breaks the contract. 2: the command could not do its job. */
export type ExitStatus = 0 | 1 | 2;

/** Adds one command to the program. Its action imports what it needs, so that `weir --help` stays quick. */
export type DefineCommand = (program: Command, finish: (status: ExitStatus) => void) => void;

export const say = (line = ""): boolean => process.stdout.write(`${line}\n`);
export const tell = (line = ""): boolean => process.stderr.write(`${line}\n`);

export function tellWarnings(warnings: readonly Problem[]): void {
  for (const warning of warnings) tell(formatProblem({ ...warning, message: `warning: ${warning.message}` }));
}

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
