import type { LoadOptions } from "../catalog/load-catalog.js";
import { loadExtensions } from "../catalog/load-extensions.js";
import { Checker } from "../config/checker.js";
import { limitOptions } from "../config/config-file.js";
import { documentOf } from "../document/document.js";
import type { Limits } from "../value/limits.js";

export interface LoadFlags {
  readonly extensions?: string | undefined;
  readonly concepts?: readonly string[] | undefined;
  readonly strict?: boolean;
  readonly maxBytes?: string;
  readonly maxDepth?: string;
  readonly maxErrors?: string;
}

/** How a command without a weir.yaml loads contracts. */
export async function loadOptionsOf(flags: LoadFlags): Promise<LoadOptions & { limits: Limits }> {
  const given = { max_bytes: flags.maxBytes, max_depth: flags.maxDepth, max_errors: flags.maxErrors };
  const checker = new Checker({
    ...documentOf(given, "the command line"),
    problemAt: (_path, message) => ({ file: "weir:", message: message.replace(/^max_/, "--max-") }),
  });
  const limits = checker.check(limitOptions, given, []) as Limits;
  checker.refuseIfAny();
  const extensions = flags.extensions === undefined ? undefined : await loadExtensions(flags.extensions);
  return {
    limits,
    ...(flags.concepts && { concepts: flags.concepts }),
    ...(extensions && { extensions }),
    ...(flags.strict && { strict: true }),
  };
}
