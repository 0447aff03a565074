const DATE = String.raw`\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])`;
const HOUR_MINUTE = String.raw`(?:[01]\d|2[0-3]):[0-5]\d`;
const TIME = String.raw`${HOUR_MINUTE}:(?:[0-5]\d|60)(?:\.\d+)?(?:[Zz]|[+-]${HOUR_MINUTE})`;
const DATE_ALONE = new RegExp(`^${DATE}$`);
const TIME_ALONE = new RegExp(`^${TIME}$`);
const DATE_TIME = new RegExp(`^${DATE}[Tt]${TIME}$`);

// RFC 3339, appendix A: units run from large to small, and none is skipped between two that are given.
const DAYS = String.raw`(?:\d+Y(?:\d+M(?:\d+D)?)?|\d+M(?:\d+D)?|\d+D)`;
const HOURS = String.raw`T(?:\d+H(?:\d+M(?:\d+S)?)?|\d+M(?:\d+S)?|\d+S)`;
const DURATION = new RegExp(String.raw`^P(?:${DAYS}(?:${HOURS})?|${HOURS}|\d+W)$`);

const TIME_START = "0000-00-00T".length;
const OFFSET_LENGTH = "+00:00".length;
const MINUTES_A_DAY = 24 * 60;

export const isDate = (text: string): boolean => DATE_ALONE.test(text) && dayExists(text);
export const isTime = (text: string): boolean => TIME_ALONE.test(text) && secondExists(text, 0);
export const isDuration = (text: string): boolean => DURATION.test(text);
export const isDateTime = (text: string): boolean =>
  DATE_TIME.test(text) && dayExists(text) && secondExists(text, TIME_START);

function dayExists(text: string): boolean {
  const day = twoDigits(text, 8);
  if (day <= 28) return true;
  const month = twoDigits(text, 5);
  if (month !== 2) return day <= 30 || (month !== 4 && month !== 6 && month !== 9 && month !== 11);
  const year = Number(text.slice(0, 4));
  return day === 29 && year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
}

/** A leap second ends a day in UTC, whatever the local clock shows. */
function secondExists(text: string, start: number): boolean {
  if (twoDigits(text, start + 6) < 60) return true;
  const offsetAt = text.length - OFFSET_LENGTH;
  const sign = text[offsetAt];
  const offset = sign === "+" || sign === "-" ? Number(`${sign}1`) * minutes(text, offsetAt + 1) : 0;
  return (minutes(text, start) - offset + 1) % MINUTES_A_DAY === 0;
}

const minutes = (text: string, at: number): number => twoDigits(text, at) * 60 + twoDigits(text, at + 3);
const twoDigits = (text: string, at: number): number =>
  (text.charCodeAt(at) - 0x30) * 10 + text.charCodeAt(at + 1) - 0x30;
