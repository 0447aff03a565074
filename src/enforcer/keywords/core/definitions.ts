import type { Keyword } from "../keyword.js";

/** Both spellings hold in every draft. Unused definitions are checked only in the schema being compiled. */
export const definitions = ["$defs", "definitions"].map(
  (name): Keyword => ({
    name,
    vocabulary: "core",
    holds: "map",
    read(_definitions, reading) {
      if (reading.isInRootDocument) reading.subschemas();
    },
  }),
);
