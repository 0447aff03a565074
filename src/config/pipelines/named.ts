import { didYouMean } from "../../errors/suggest.js";
import { WeirError } from "../../errors/weir-error.js";
import { quote } from "../../value/text.js";
import type { Config } from "../config.js";
import type { Pipeline } from "./pipeline.js";

/** Throws a WeirError if there is none. */
export function pipelineNamed({ pipelines, document }: Config, name: string): Pipeline {
  const found = pipelines.find((each) => each.name === name);
  if (found) return found;
  const names = pipelines.map((each) => each.name);
  const hint = didYouMean(name, names) || ` It has: ${names.join(", ") || "none"}.`;
  throw new WeirError("not_found", `${document.file} has no pipeline named ${quote(name)}.${hint}`);
}
