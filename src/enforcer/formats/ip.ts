import { isIPv4, isIPv6 } from "node:net";

const LONGEST_IPV6 = "0000:0000:0000:0000:0000:0000:255.255.255.255".length;

export const isIpv4: (text: string) => boolean = isIPv4;

/** Node allows a zone, as in `fe80::1%eth0`, which is no part of an address. */
export const isIpv6 = (text: string): boolean =>
  text.length <= LONGEST_IPV6 && !text.includes("%") && isIPv6(text);
