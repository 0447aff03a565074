const BAD_ESCAPE = /~(?![01])/;
/** Levels up, then a move to a neighbouring index. */
const ORIGIN = /^(?:0|[1-9]\d*)(?:[+-][1-9]\d*)?/;

export const isJsonPointer = (text: string): boolean =>
  text === "" || (text.startsWith("/") && !BAD_ESCAPE.test(text));

export function isRelativeJsonPointer(text: string): boolean {
  const origin = ORIGIN.exec(text)?.[0];
  if (origin === undefined) return false;
  const rest = text.slice(origin.length);
  return rest === "#" || isJsonPointer(rest);
}
