import { CALENDAR_DATE, HOUR, SIXTY } from "../../../pattern/calendar.js";

export const OFFSET = `(?:Z|[+-]${HOUR}(?::?${SIXTY})?)`;

/** A date in ISO's order is one token, so that its day can be held to its month. */
const TOKEN = /(?:yyyy|uuuu|YYYY)-MM-(?:dd|DD)(?![dD])|'(?:[^']|'')*'|([a-zA-Z])\1*|./gsu;

const PARTS: readonly (readonly [RegExp, string])[] = [
  [/^\w{4}-MM-\w\w$/, CALENDAR_DATE],
  [/^(yyyy|uuuu|YYYY)$/, String.raw`\d{4}`],
  [/^(yy|uu|YY)$/, String.raw`\d\d`],
  [/^(MM|hh)$/, "(?:0[1-9]|1[0-2])"],
  [/^(M|h)$/, "(?:0?[1-9]|1[0-2])"],
  [/^dd$/, String.raw`(?:0[1-9]|[12]\d|3[01])`],
  [/^d$/, String.raw`(?:0?[1-9]|[12]\d|3[01])`],
  [/^HH$/, HOUR],
  [/^H$/, String.raw`(?:[01]?\d|2[0-3])`],
  [/^(mm|ss)$/, SIXTY],
  [/^a$/, "[AP]M"],
  // The standard's own examples write +10:00 under Z, which in Java is +1000 alone.
  [/^(Z{1,3}|Z{5}|X{1,3}|x{1,3})$/, OFFSET],
  [/^T$/, "T"],
  [/^\[$/, "(?:"],
  [/^\]$/, ")?"],
];

/** A format of Java's DateTimeFormatter as a pattern. Undefined if it has names of months, days or zones. */
export function patternOfFormat(format: string): string | undefined {
  const parts = (format.match(TOKEN) ?? []).map((token) => {
    const known = PARTS.find(([letters]) => letters.test(token));
    if (known) return known[1];
    if (/^S+$/.test(token)) return String.raw`\d{${token.length}}`;
    if (/^[a-zA-Z]/.test(token)) return undefined;
    const text = /^'.+'$/s.test(token) ? token.slice(1, -1) : token;
    return text.replaceAll("''", "'").replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  });
  return parts.includes(undefined) ? undefined : `^${parts.join("")}$`;
}

const CLOCK = "HH:mm(:ss(\\.S+)?)?( ?[ZXx]+|'Z')?";
const READABLE = {
  instant: new RegExp(`^(yyyy|uuuu|YYYY)-MM-(dd|DD)(( |T|'T')${CLOCK})?$`),
  time: new RegExp(`^${CLOCK}$`),
};

/** Whether a rule can read the values of this format as times. */
export const isReadable = (format: string, kind: keyof typeof READABLE): boolean =>
  READABLE[kind].test(format.replace(/[[\]]/g, ""));
