import { isIpv6 } from "./ip.js";

const plane = (number: number): string => `\\u{${number.toString(16)}0000}-\\u{${number.toString(16)}fffd}`;

/** RFC 3987's `ucschar` and `iprivate`, as parts of a character class. */
export const INTERNATIONAL = [
  String.raw`\xa0-\ud7ff\uf900-\ufdcf\ufdf0-\uffef\u{e1000}-\u{efffd}`,
  ...Array.from({ length: 13 }, (_, index) => plane(index + 1)),
].join("");
export const PRIVATE_USE = String.raw`\ue000-\uf8ff${plane(15)}${plane(16)}`;
export const BAD_PERCENT = /%(?![\da-fA-F]{2})/;

/** Scheme, authority, path, query and fragment. Any text can be split so; the parts are checked after. */
const PARTS = /^(?:([^:/?#]*):)?(?:\/\/([^/?#]*))?([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/s;
const SCHEME = /^[a-zA-Z][a-zA-Z\d+.-]*$/;
const HOST_AND_PORT = /^(?:\[([^\]]*)\]|([^:]*))(?::\d*)?$/;
const FUTURE_ADDRESS = /^[vV][\da-fA-F]+\.[\w.~!$&'()*+,;=:-]+$/;
/** Most values are web addresses without escapes, and this accepts those in one pass. */
const PLAIN = /^[a-z]+:\/\/[\w.-]*(?::\d*)?(?:[/?][\w.~!$&'()*+,;=:@/?-]*)?(?:#[\w.~!$&'()*+,;=:@/?-]*)?$/;

// Each part is searched for a character that it may not have. Matching the grammar with one expression would
// overflow the engine's stack on a long value, such as a `data:` URI.
function grammar(letters: string, queryLetters: string): (text: string, needsScheme: boolean) => boolean {
  const outside = (more: string): RegExp => new RegExp(`[^\\w.~!$&'()*+,;=%\\-${letters}${more}]`, "u");
  const badInHost = outside("");
  const badInUser = outside(":");
  const badInPath = outside(":@/?");
  const badInQuery = outside(`:@/?${queryLetters}`);

  function isAuthority(text: string): boolean {
    const at = text.indexOf("@");
    if (at > 0 && badInUser.test(text.slice(0, at))) return false;
    const [, address, name] = HOST_AND_PORT.exec(text.slice(at + 1)) ?? [];
    if (address !== undefined) return isIpv6(address) || FUTURE_ADDRESS.test(address);
    return name !== undefined && !badInHost.test(name);
  }

  return (text, needsScheme) => {
    if (PLAIN.test(text)) return true;
    const [, scheme, authority, path = "", query = "", fragment = ""] = PARTS.exec(text) ?? [];
    return (
      (scheme === undefined ? !needsScheme : SCHEME.test(scheme)) &&
      (authority === undefined || isAuthority(authority)) &&
      !badInPath.test(path) &&
      !badInQuery.test(query) &&
      !badInPath.test(fragment) &&
      !BAD_PERCENT.test(text)
    );
  };
}

const followsRfc3986 = grammar("", "");
const followsRfc3987 = grammar(INTERNATIONAL, PRIVATE_USE);

export const isUri = (text: string): boolean => followsRfc3986(text, true);
export const isUriReference = (text: string): boolean => followsRfc3986(text, false);
export const isIri = (text: string): boolean => followsRfc3987(text, true);
export const isIriReference = (text: string): boolean => followsRfc3987(text, false);
