// The counts that Parquet keeps for RFC 3339's dates and times. Undefined for a text that no count would keep.

const DATE = /^\d{4}-\d\d-\d\d$/;
const INSTANT =
  /^(\d{4}-\d\d-\d\d)[Tt ]([01]\d|2[0-3]):([0-5]\d):([0-5]\d)(?:\.(\d{1,9})0*)?(?:[Zz]|([+-])([01]\d|2[0-3]):([0-5]\d))$/;
const DAY_MS = 86_400_000;
/** The years 0000 to 9999, outside which an instant could not be read back as a text. */
const [FIRST_SECOND, LAST_SECOND] = [-62_167_219_200, 253_402_300_799];

export function daysOf(text: string): number | undefined {
  const time = DATE.test(text) ? Date.parse(text) : Number.NaN;
  // Date.parse takes 30 February for a day in March.
  return new Date(time).getUTCDate() === Number(text.slice(8)) ? time / DAY_MS : undefined;
}

export function nanosecondsOf(text: string): bigint | undefined {
  const [, date = "", hour, minute, second, fraction = "", sign, zoneHour = 0, zoneMinute = 0] =
    INSTANT.exec(text) ?? [];
  const days = daysOf(date);
  if (days === undefined) return undefined;
  const offset = (sign === "-" ? -1 : 1) * (Number(zoneHour) * 60 + Number(zoneMinute));
  const seconds = ((days * 24 + Number(hour)) * 60 + Number(minute) - offset) * 60 + Number(second);
  if (seconds < FIRST_SECOND || seconds > LAST_SECOND) return undefined;
  return BigInt(seconds) * 1_000_000_000n + BigInt(fraction.padEnd(9, "0"));
}
