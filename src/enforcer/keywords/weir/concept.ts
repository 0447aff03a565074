import { quote } from "../../../value/text.js";
import { FOREIGN_BINDING, looksLikeConcept, type NoMeaning } from "../../meaning.js";
import { defineKeyword } from "../keyword.js";

const noSchemes = (name: string): NoMeaning => ({
  fault: `unknown concept ${quote(name)}: no concept scheme was given.`,
  elsewhere: looksLikeConcept(name) ? "warn" : "ignore",
});

/** It only finds the concept. Its constraints join the graph in schema/bind.ts, when the field's types are known. */
export const concept = defineKeyword({
  name: "concept",
  vocabulary: "weir",
  read(name, reading) {
    const isOurs = reading.isWrittenForWeir && reading.schema[FOREIGN_BINDING] !== true;
    if (typeof name !== "string")
      return isOurs ? reading.refuse('"concept" must name one concept, such as commerce.email') : undefined;
    const found = (reading.options.findMeaning ?? noSchemes)(name);
    if (!("fault" in found)) return found;
    if (isOurs || found.elsewhere === "refuse") return reading.refuse(found.fault);
    return found.elsewhere === "warn"
      ? reading.warn(`read as an annotation, and not enforced: ${found.fault}`)
      : undefined;
  },
});

export const unit = defineKeyword({
  name: "unit",
  vocabulary: "weir",
  read(name, reading) {
    if (typeof name === "string" && name !== "") return name;
    return reading.isWrittenForWeir ? reading.refuse('"unit" must be text, such as EUR or kg') : undefined;
  },
});

/** Common words, which another tool's schema may use for its own ends. */
export const SEMANTIC_KEYWORDS = [concept.name, unit.name];
