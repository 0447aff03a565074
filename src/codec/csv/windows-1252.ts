/** The bytes 0x80 to 0x9F. The five that have no meaning stay as they are. */
const UNLIKE_LATIN_1 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/** Takes bytes read as Latin-1. Some releases of Node stop there when asked for Windows-1252, and lose `€`. */
export function fromWindows1252(bytes: string): string {
  return bytes.replace(/[\x80-\x9f]/g, (byte) => UNLIKE_LATIN_1.charAt(byte.charCodeAt(0) - 0x80));
}
