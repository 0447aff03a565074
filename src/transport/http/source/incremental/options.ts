import { z } from "zod";
import { duration } from "../../../../value/duration.js";
import { carrier, refuser, text } from "../option-parts.js";
import { fieldPath } from "../path.js";
import { markOf } from "./mark.js";

export const PLACEHOLDER = "{mark}";

export const incrementalOptions = z
  .strictObject({
    field: fieldPath.describe("The record's field that grows: a time or a number."),
    param: text.describe("The parameter that asks for the records from a value of `field` on."),
    in: carrier.describe("Where `param` goes: by default in the `body` if there is one, else the `query`."),
    start: z
      .union([z.int(), z.string()])
      .optional()
      .describe("What `param` is while there is no watermark. Without it, `param` is then left out."),
    type: z
      .enum(["time", "number", "seconds", "milliseconds"])
      .optional()
      .describe(
        "What `field` holds; the last two count from 1970. By default its values and its name decide.",
      ),
    ascending: z
      .boolean()
      .default(false)
      .describe("The server sends records in the order of `field`, so the watermark can move during a run."),
    lookback: duration
      .optional()
      .describe("Asks from this long before the watermark, for records that the server shows late."),
    send_as: z
      .enum(["time", "date", "seconds", "milliseconds"])
      .optional()
      .describe("The form of a time in `param`, where it is not the form that `field` has."),
    template: z
      .string()
      .refine((given) => given.includes(PLACEHOLDER), `must hold ${PLACEHOLDER}`)
      .optional()
      .describe("Text around the value, as `updated_at ge {mark}`."),
  })
  .superRefine(({ start, type, lookback, send_as }, context) => {
    const refuse = refuser(context);
    const kind = start === undefined ? undefined : markOf(start)?.kind;
    if (start !== undefined && kind === undefined)
      refuse("must be a number, or a time such as 2026-01-05 or 2026-01-05T10:00:00Z", "start");
    else if (kind && type && (kind === "time") !== (type === "time"))
      refuse(`is a ${kind}, but type is ${type}`, "start");
    if (type === "number" && (lookback !== undefined || send_as !== undefined))
      refuse("takes lookback and send_as only for times");
  });
export type IncrementalOptions = z.output<typeof incrementalOptions>;
