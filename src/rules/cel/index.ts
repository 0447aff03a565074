import { rootPlace } from "../place.js";
import type { Language } from "../predicate.js";
import { Compiler } from "./compiler.js";
import { expecting } from "./overload.js";
import { parse } from "./parser.js";

export const compileCel: Language = (source, shape, frame) => {
  const compiler = new Compiler(source, rootPlace(shape), frame);
  const passes = expecting(compiler.value(parse(source)), "bool", "a rule");
  return { passes, places: compiler.places, contextReads: compiler.context.reads };
};
