import { annotations } from "./annotations.js";
import { additionalItems } from "./applicator/additional-items.js";
import { additionalProperties } from "./applicator/additional-properties.js";
import { allOf } from "./applicator/all-of.js";
import { anyOf } from "./applicator/any-of.js";
import { contains, containsBounds } from "./applicator/contains.js";
import { dependencies } from "./applicator/dependencies.js";
import { dependentSchemas } from "./applicator/dependent-schemas.js";
import { conditional } from "./applicator/if.js";
import { items } from "./applicator/items.js";
import { not } from "./applicator/not.js";
import { oneOf } from "./applicator/one-of.js";
import { patternProperties } from "./applicator/pattern-properties.js";
import { prefixItems } from "./applicator/prefix-items.js";
import { properties } from "./applicator/properties.js";
import { propertyNames } from "./applicator/property-names.js";
import { definitions } from "./core/definitions.js";
import { dynamicRef } from "./core/dynamic-ref.js";
import { recursiveRef } from "./core/recursive-ref.js";
import { ref } from "./core/ref.js";
import { format } from "./format/format.js";
import type { Keyword } from "./keyword.js";
import { discriminator } from "./openapi/discriminator.js";
import { nullable } from "./openapi/nullable.js";
import { unevaluatedItems } from "./unevaluated/unevaluated-items.js";
import { unevaluatedProperties } from "./unevaluated/unevaluated-properties.js";
import { constant } from "./validation/const.js";
import { dependentRequired } from "./validation/dependent-required.js";
import { enumeration } from "./validation/enum.js";
import { multipleOf } from "./validation/multiple-of.js";
import { pattern } from "./validation/pattern.js";
import { range } from "./validation/range.js";
import { required } from "./validation/required.js";
import { sizes } from "./validation/size.js";
import { type } from "./validation/type.js";
import { uniqueItems } from "./validation/unique-items.js";
import { coercion } from "./weir/coercion.js";
import { concept, unit } from "./weir/concept.js";
import { fallback } from "./weir/default.js";
import { deprecated, replacedBy, sunset } from "./weir/deprecation.js";
import { errorMessage } from "./weir/error-message.js";
import { pii } from "./weir/pii.js";
import { validations } from "./weir/validations.js";

/** Every keyword, in the order of reading and checking. One that looks at another's setting comes after it. */
export const KEYWORDS: readonly Keyword[] = [
  type,
  constant,
  enumeration,
  ...range,
  multipleOf,
  ...sizes,
  pattern,
  format,
  ref,
  dynamicRef,
  recursiveRef,
  allOf,
  properties,
  required,
  dependentRequired,
  patternProperties,
  additionalProperties,
  propertyNames,
  dependentSchemas,
  dependencies,
  prefixItems,
  items,
  additionalItems,
  contains,
  ...containsBounds,
  uniqueItems,
  anyOf,
  oneOf,
  not,
  ...conditional,
  unevaluatedProperties,
  unevaluatedItems,
  nullable,
  discriminator,
  fallback,
  coercion,
  validations,
  pii,
  concept,
  unit,
  deprecated,
  sunset,
  replacedBy,
  errorMessage,
  ...definitions,
  ...annotations,
];
