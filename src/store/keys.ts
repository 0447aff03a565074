/** The parts of a key sort one after the other. A number is whole and not negative, such as a time. */
export type Key = readonly (string | number)[];

/** Above every character of an encoded key. */
export const END = "\x7f";

/** A space ends each part and sorts below all else, so `a` is never a prefix of `ab`. */
export function encodeKey(key: Key): string {
  return key.map((part) => `${encodePart(part)} `).join("");
}

function encodePart(part: string | number): string {
  if (typeof part === "number") return String(Math.max(0, Math.floor(part))).padStart(16, "0");
  return part.replace(/[^!-$&-~]/g, (unit) => `%${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
