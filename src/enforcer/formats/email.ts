import { isHostname, isIdnHostname } from "./hostname.js";
import { isIpv4, isIpv6 } from "./ip.js";

/** RFC 5321 allows 256 octets for an address in its angle brackets. */
const MAX_LENGTH = 254;
const IPV6_TAG = /^IPv6:/i;
/** Accepts most addresses in one pass. It leaves out `--`, so a Punycode label gets the full check. */
const PLAIN = /^[\w+-]+(?:\.[\w+-]+)*@[a-zA-Z\d]+(?:[.-][a-zA-Z\d]+)*$/;
/** An address this short has no label that is too long. */
const MAX_PLAIN_LENGTH = 65;

function mailbox(letters: string, isDomain: (text: string) => boolean): (text: string) => boolean {
  const atom = `[\\w!#$%&'*+/=?^\`{|}~${letters}-]+`;
  const quoted = `"(?:[ !#-[\\]-~${letters}]|\\\\[ -~])*"`;
  const localPart = new RegExp(`^(?:${atom}(?:\\.${atom})*|${quoted})@`, "u");
  return (text) => {
    if (text.length <= MAX_PLAIN_LENGTH && PLAIN.test(text)) return true;
    const local = text.length <= MAX_LENGTH ? localPart.exec(text) : null;
    if (local === null) return false;
    const domain = text.slice(local[0].length);
    return domain.startsWith("[") && domain.endsWith("]") ? isAddress(domain.slice(1, -1)) : isDomain(domain);
  };
}

function isAddress(text: string): boolean {
  return IPV6_TAG.test(text) ? isIpv6(text.replace(IPV6_TAG, "")) : isIpv4(text);
}

export const isEmail = mailbox("", isHostname);

/** RFC 6531, which does not ask that an address be normalised. */
export const isIdnEmail = mailbox(String.raw`\x80-\ud7ff\ue000-\u{10ffff}`, (domain) =>
  isIdnHostname(domain.normalize("NFC")),
);
