import { valueAt } from "../document/value-at.js";
import { isJsonObject } from "../value/json-value.js";
import type { ContractDefinition } from "./definition.js";
import { constrainsMessages } from "./dialects/json-schema.js";
import { pointerSegments } from "./pointer.js";

const MAY_HOLD_A_MAPPING =
  /^(x-|(default|example|xml|externalDocs|items|contains|propertyNames|dependen\w+|unevaluated\w+|validations)$)/;

/**
 * Whether a contract points at something that holds schemas, such as a whole OpenAPI file, in place of one.
 * To JSON Schema those are all unknown keywords, and every message would pass.
 */
export function namesNoSchema({ schema, uri, schemas }: ContractDefinition): boolean {
  const reference = valueAt(schema, ["$ref"]);
  if (typeof reference !== "string" || !URL.canParse(reference, uri)) return false;
  const [document = "", fragment = ""] = new URL(reference, uri).href.split("#");
  if (fragment !== "" && !fragment.startsWith("/")) return false;
  const target = valueAt(schemas, [document, ...pointerSegments(fragment)]);
  if (!isJsonObject(target) || constrainsMessages(target)) return false;
  return Object.entries(target).some(([key, value]) => isJsonObject(value) && !MAY_HOLD_A_MAPPING.test(key));
}
