import { type Coercion, NOT_COERCIBLE } from "./coercion.js";

const WRAPPED = /^(?:urn:uuid:(.*)|\{(.*)\})$/;
const GROUPS = /^([\da-f]{8})(-?)([\da-f]{4})\2([\da-f]{4})\2([\da-f]{4})\2([\da-f]{12})$/;

export const toUuid: Coercion = (value) => {
  if (typeof value !== "string") return NOT_COERCIBLE;
  const bare = value.trim().toLowerCase().replace(WRAPPED, "$1$2");
  return GROUPS.test(bare) ? bare.replace(GROUPS, "$1-$3-$4-$5-$6") : NOT_COERCIBLE;
};
