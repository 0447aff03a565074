import type { Values } from "../config/pipelines/parameters.js";
import type { Pipeline } from "../config/pipelines/pipeline.js";
import { didYouMean } from "../errors/suggest.js";
import { WeirError } from "../errors/weir-error.js";
import { quote } from "../value/text.js";

const mistake = (message: string) => new WeirError("invalid_input", message);

/** Shares out each `--param NAME=VALUE` among the pipelines that declare it. Throws if none does. */
export function sharesOf(
  flags: readonly string[] = [],
  pipelines: readonly Pipeline[],
): (pipeline: Pipeline) => Values {
  const known = [...new Set(pipelines.flatMap(({ params }) => [...params.keys()]))];
  const given = new Map<string, string>();
  for (const text of flags) {
    const [, name, value = ""] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
    if (name === undefined) throw mistake("--param must be NAME=VALUE.");
    if (given.has(name)) throw mistake(`--param ${name} is given twice.`);
    if (!known.includes(name)) {
      const hint =
        known.length > 0 ? ` There are: ${known.join(", ")}.` : " A pipeline declares its own under params.";
      throw mistake(`there is no parameter ${quote(name)}.${didYouMean(name, known) || hint}`);
    }
    given.set(name, value);
  }
  return ({ params }) => Object.fromEntries([...given].filter(([name]) => params.has(name)));
}
