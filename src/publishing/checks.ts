import { loadExtensions } from "../catalog/load-extensions.js";
import type { CompileOptions } from "../contract/compile-contract.js";
import type { Limits } from "../value/limits.js";
import { type InputOf, JOBS, type JobName, type OutputOf } from "./jobs.js";

export interface CheckSettings {
  /** The operator's module. No contract can name one. */
  readonly extensions?: string | undefined;
  readonly limits?: Limits | undefined;
}

/** Where jobs run. */
export interface Checks {
  run<J extends JobName>(job: J, input: InputOf<J>): Promise<OutputOf<J>>;
  close(): Promise<void>;
}

/** On the calling thread, for as long as they take: for a command, which has nothing else to do. */
export function inlineChecks({ extensions, limits }: CheckSettings = {}): Checks {
  return {
    async run<J extends JobName>(job: J, input: InputOf<J>): Promise<OutputOf<J>> {
      const options = {
        limits,
        extensions: extensions === undefined ? undefined : await loadExtensions(extensions),
      };
      return (JOBS[job] as (input: InputOf<J>, options: CompileOptions) => never)(input, options);
    },
    close: async () => {},
  };
}
