import { BAD_PERCENT, INTERNATIONAL, PRIVATE_USE } from "./uri.js";

const BAD_LITERAL = new RegExp(`[^\\w!#-;=?@[\\]~${INTERNATIONAL}${PRIVATE_USE}]`, "u");
const OPERATOR = /^[+#./;?&=,!@|]/;
const VARIABLE = /^[\w%](?:[\w%.]*[\w%])?(?:\*|:[1-9]\d{0,3})?$/;
/** Accepts most templates in one pass, but would overflow the engine's stack on a very long one. */
const PLAIN = /^[\w#&+./:=?-]*(?:\{[+#./;?&]?\w+(?:,\w+)*\}[\w#&+./:=?-]*)*$/;
const MAX_PLAIN_LENGTH = 2048;

/** RFC 6570. */
export function isUriTemplate(text: string): boolean {
  if (text.length <= MAX_PLAIN_LENGTH && PLAIN.test(text)) return true;
  let at = 0;
  for (let open = text.indexOf("{"); open >= 0; open = text.indexOf("{", at)) {
    const close = text.indexOf("}", open);
    if (close < 0 || BAD_LITERAL.test(text.slice(at, open))) return false;
    if (!isExpression(text.slice(open + 1, close))) return false;
    at = close + 1;
  }
  return !BAD_LITERAL.test(text.slice(at)) && !BAD_PERCENT.test(text);
}

function isExpression(text: string): boolean {
  const variables = text.replace(OPERATOR, "").split(",");
  return variables.every((variable) => VARIABLE.test(variable) && !variable.includes(".."));
}
