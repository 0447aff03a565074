import { valueAt } from "../../document/value-at.js";
import { isJsonObject } from "../../value/json-value.js";
import { writtenAt } from "../identity.js";
import { pointerSegments } from "../pointer.js";
import { refusal } from "../refusal.js";
import type { Dialect } from "./dialect.js";
import { contractAt } from "./schema-contract.js";

const COMPONENTS = ["components", "schemas"];
const VERSION = ["info", "version"];

/** Each schema under `components` is a contract, with the API's version. */
export const openApi: Dialect = {
  holds: "schemas",
  recognises: (value) => "openapi" in value,
  translate(value, source) {
    const { document, pointer } = source;
    if (!/^3\.[01](\.|$)/.test(writtenAt(document, ["openapi"]) ?? "")) {
      throw refusal(document.problemAt(["openapi"], "openapi must be 3.0.x or 3.1.x."));
    }
    if (pointer !== undefined) return [contractAt(source, pointerSegments(pointer), VERSION)];
    const components = valueAt(value, COMPONENTS);
    const names = isJsonObject(components) ? Object.keys(components) : [];
    if (names.length === 0) {
      const message = "components.schemas is empty. Name a schema by its place, as FILE#/paths/…/schema.";
      throw refusal(document.problemAt(COMPONENTS, message));
    }
    return names.map((name) => contractAt(source, [...COMPONENTS, name], VERSION));
  },
};
