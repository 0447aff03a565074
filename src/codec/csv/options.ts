import { z } from "zod";

export const DELIMITERS = { comma: ",", semicolon: ";", tab: "\t", bar: "|" } as const;

/** A delimiter by its name or as itself; undefined for what cannot be one. */
export function delimiterOf(given: string): string | undefined {
  if (Object.hasOwn(DELIMITERS, given)) return DELIMITERS[given as keyof typeof DELIMITERS];
  if (given === "\\t") return "\t";
  return /^[^"\r\n\w\x80-\uffff]$/.test(given) ? given : undefined;
}

export const UTC_OFFSET = /^[+-](?:[01]\d|2[0-3]):[0-5]\d$/;

function isAccepted(make: () => unknown): boolean {
  try {
    make();
    return true;
  } catch {
    return false;
  }
}

/** Each overrides a guess, or says what no file can. */
export const csvOptions = z.strictObject({
  encoding: z
    .string()
    .refine(
      (label) => isAccepted(() => new TextDecoder(label)),
      "must be an encoding, such as utf-8, utf-16le, windows-1252 or shift_jis",
    )
    .optional()
    .describe("The file's encoding. By default UTF-8, UTF-16 or, for CSV, Windows-1252, as its bytes show."),
  delimiter: z
    .string()
    .refine((given) => delimiterOf(given) !== undefined, "must be comma, semicolon, tab, bar or one sign")
    .optional()
    .describe("CSV: `comma`, `semicolon`, `tab`, `bar` or one ASCII sign. Detected by default."),
  header_line: z.int().min(1).optional().describe("CSV: the line of the header. Detected by default."),
  trim: z
    .boolean()
    .optional()
    .describe("CSV: drop the spaces around unquoted text. By default, if a space follows every delimiter."),
  decimal_mark: z
    .enum(["point", "comma"])
    .optional()
    .describe("CSV: the mark before a number's fraction. By default, what the file's numbers show."),
  date_order: z
    .enum(["dmy", "mdy", "ymd"])
    .optional()
    .describe("CSV: the order in a date such as 01/02/2026. By default, what the file's dates show."),
  first_year: z
    .int()
    .min(1000)
    .max(9900)
    .optional()
    .describe("CSV: a year of two digits is one of the hundred that start with this one."),
  timezone: z
    .string()
    .refine(
      (timeZone) => UTC_OFFSET.test(timeZone) || isAccepted(() => Intl.DateTimeFormat("en", { timeZone })),
      "must be a time zone, such as UTC, +01:00 or Europe/Berlin",
    )
    .optional()
    .describe("CSV: the zone of times that have no offset, as `UTC`, `+01:00` or `Europe/Berlin`."),
  null_values: z.array(z.string()).optional().describe("CSV: texts that count as an empty cell."),
  ignore_nulls: z.boolean().optional().describe("CSV: an empty cell in a required column is no violation."),
});
export type CsvOptions = z.infer<typeof csvOptions>;

/** An option as its user would write it: a flag, a key of weir.yaml, or a member in the library. */
export type OptionName = (key: keyof CsvOptions) => string;
