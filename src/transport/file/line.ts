/** The value on one line, or why it cannot be. */
export function lineOf(value: Buffer | null): Buffer | string {
  if (value === null || value.length === 0) return "a line cannot hold a message with no value";
  if (!value.includes(0x0a) && !value.includes(0x0d)) return value;
  try {
    JSON.parse(value.toString().replace(/^\uFEFF/, ""));
  } catch {
    return "a line cannot hold a line break";
  }
  // In JSON a raw line break is only ever white space.
  return Buffer.from(value.map((byte) => (byte === 0x0a || byte === 0x0d ? 0x20 : byte)));
}
