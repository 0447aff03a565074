// What a text shows of being personal data. Each pattern takes time in proportion to the text.

import { isIpv4, isIpv6 } from "../../enforcer/formats/ip.js";

/** Not `git@example.com:repository`, which is a place. */
const EMAIL = /[\p{L}\p{N}_+-]@(?:[\p{L}\p{N}-]{1,63}\.){1,8}\p{L}{2,24}(?![\p{L}\p{N}]|:\w)/u;
const SOCIAL_SECURITY = /(?<![\w-])\d{3}-\d\d-\d{4}(?![\w-])/;
const PHONE =
  /(?<![\w+.:-])(?:\+[1-9](?:[ ().-]{0,2}\d){7,14}|(?:\(\d{3}\) ?|\d{3}[.-])\d{3}[.-]\d{4})(?![\w-])/;
const WEB_TOKEN = /^(?:Bearer )?eyJ[\w-]+\.[\w-]+\./;
const CARD = /^[2-6]\d{3}(?:[ -]?\d){9,15}$/;
const IBAN = /^[A-Z]{2}\d\d(?: ?[A-Z\d]){11,30}$/;
const FULL_NAME = /^\p{Lu}[\p{Ll}'’.]{0,30}(?:,?[ -]?\p{Lu}[\p{Ll}'’.]{0,30}| \p{Ll}{2,3}){1,4}$/u;

/** One such text marks its field. */
export function holdsPersonalData(text: string): boolean {
  return (
    (text.includes("@") && EMAIL.test(text)) ||
    PHONE.test(text) ||
    SOCIAL_SECURITY.test(text) ||
    WEB_TOKEN.test(text) ||
    isIban(text)
  );
}

/** A version can look like an IP address, and one id in ten passes for a card, so it takes many to mark a field. */
export function resemblesPersonalData(text: string): boolean {
  return text.length <= 45 && (isIpv4(text) || (text.includes(":") && isIpv6(text)) || isCardNumber(text));
}

/** So does `Blue Shirt`. */
export const resemblesFullName = (text: string): boolean => text.includes(" ") && FULL_NAME.test(text);

/** Luhn's check. */
export function isCardNumber(text: string): boolean {
  if (!CARD.test(text)) return false;
  const digits = [...text.replace(/\D/g, "")].reverse().map(Number);
  const weighted = digits.map((digit, at) => (at % 2 === 0 ? digit : digit * 2 - (digit > 4 ? 9 : 0)));
  return weighted.reduce((sum, each) => sum + each) % 10 === 0;
}

function isIban(text: string): boolean {
  if (!IBAN.test(text)) return false;
  const rotated = (text.slice(4) + text.slice(0, 4)).replaceAll(" ", "");
  return BigInt([...rotated].map((character) => Number.parseInt(character, 36)).join("")) % 97n === 1n;
}
