import { asciiForm } from "./idna.js";

const MAX_LENGTH = 253;
const LABEL = "[a-zA-Z0-9](?:[a-zA-Z0-9-]{0,61}[a-zA-Z0-9])?";
const LABELS = new RegExp(`^${LABEL}(?:\\.${LABEL})*$`);
const PUNYCODE_LABEL = /(?:^|\.)xn--/i;
const NOT_ASCII = /[\u0080-\uffff]/;

/** RFC 1123. A label that starts with `xn--` must spell a valid international one. */
export function isHostname(text: string): boolean {
  if (text.length > MAX_LENGTH || !LABELS.test(text)) return false;
  return !PUNYCODE_LABEL.test(text) || asciiForm(text) !== undefined;
}

export function isIdnHostname(text: string): boolean {
  if (!NOT_ASCII.test(text)) return isHostname(text);
  // No name gets shorter in ASCII, and Punycode takes quadratic time.
  return text.length <= 2 * MAX_LENGTH && asciiForm(text) !== undefined;
}
