import { closest } from "../../errors/suggest.js";
import type { Dialect } from "./dialect.js";
import { constrainsMessages } from "./json-schema.js";

export const weir: Dialect = {
  holds: "contracts",
  recognises(value, { pointer }) {
    if (pointer !== undefined) return false;
    if ("weir" in value) return true;
    if (typeof value.$schema === "string" && value.$schema.includes("json-schema.org")) return false;
    // Read as a plain schema, a contract's rules would be annotations, and go unenforced in silence.
    if ("schema" in value || "fields" in value || Array.isArray(value.rules)) return true;
    if (constrainsMessages(value)) return false;
    // A contract whose schema is missing or misspelt must be refused, not passed over as some other file.
    const misspelt = Object.keys(value).some(
      (key) => key !== "$schema" && closest(key, ["schema", "fields"]),
    );
    return "name" in value && ("version" in value || misspelt);
  },
  translate: (_value, { document, uri, warnings = [] }) => [
    { document, uri, unknownKeywords: "refuse", warnings },
  ],
};
