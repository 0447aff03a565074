/** The offset of the first byte that starts no UTF-8 character; the length if there is none. */
export function firstInvalidByte(bytes: Buffer): number {
  // A lenient decoder replaces what is invalid, so the bytes come back the same up to there.
  const again = Buffer.from(bytes.toString());
  let at = 0;
  while (at < bytes.length && bytes[at] === again[at]) at++;
  // A broken sequence can start with the same bytes as its replacement.
  while (at > 0 && isContinuation(again[at])) at--;
  return at;
}

const isContinuation = (byte = 0): boolean => (byte & 0xc0) === 0x80;
