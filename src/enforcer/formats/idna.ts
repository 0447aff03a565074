import { createRequire } from "node:module";
import type * as Tr46 from "tr46";

const require = createRequire(import.meta.url);

const CHECKS = { checkBidi: true, checkJoiners: true, useSTD3ASCIIRules: true };
const OTHER_DOTS = /[\u3002\uff0e\uff61]/g;
const NOT_ASCII = /[\u0080-\uffff]/;

// UTS 46, which tr46 follows, is kinder than IDNA2008: it lets in symbols, and leaves out the rules of context.
// These add what RFC 5892 asks for in sections 2.1 to 2.9 and appendix A.
const BROKEN_RULES = [
  /^-|-$|^..--/u,
  /[^\p{Ll}\p{Lu}\p{Lo}\p{Lm}\p{Nd}\p{Mn}\p{Mc}\-\u06fd\u06fe\u0f0b\u3007\xb7\u0375\u05f3\u05f4\u30fb\p{Join_Control}]/u,
  /[\u0640\u07fa\u3031-\u3035\u303b]|[\u302e\u302f]/u,
  /[\u1100-\u11ff\ua960-\ua97f\ud7b0-\ud7ff]|[\u20d0-\u20ff\u{1d100}-\u{1d24f}]/u,
  /(?<!l)\xb7|\xb7(?!l)/u,
  /\u0375(?!\p{Script=Greek})/u,
  /(?<!\p{Script=Hebrew})[\u05f3\u05f4]/u,
  /^(?!.*[\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Han}]).*\u30fb/u,
  /^(?=.*[\u0660-\u0669]).*[\u06f0-\u06f9]/u,
];

/** An international host name as DNS holds it; undefined if IDNA2008 does not allow the name. */
export function asciiForm(name: string): string | undefined {
  // Its tables are large, and few contracts meet such a name.
  const tr46 = require("tr46") as typeof Tr46;
  const ascii = tr46.toASCII(name, { ...CHECKS, verifyDNSLength: true });
  if (ascii === null) return undefined;
  const written = name.replace(OTHER_DOTS, ".").replace(/[A-Z]/g, (letter) => letter.toLowerCase());
  const encoded = ascii.split(".");
  const decoded = tr46.toUnicode(ascii).domain.split(".");
  const valid = written.split(".").every((label, at) => {
    const unicode = decoded[at] ?? "";
    // A label that had to be mapped or normalised is neither of the two forms.
    if (label !== encoded[at] && label !== unicode) return false;
    if (!NOT_ASCII.test(unicode)) return !label.startsWith("-") && !label.endsWith("-");
    return tr46.toASCII(unicode) === encoded[at] && !BROKEN_RULES.some((rule) => rule.test(unicode));
  });
  return valid ? ascii : undefined;
}
