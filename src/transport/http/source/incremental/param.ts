import { WeirError } from "../../../../errors/weir-error.js";
import type { Param } from "../request.js";
import { timeOf, unitOf } from "./clock.js";
import type { Mark } from "./mark.js";
import { type IncrementalOptions, PLACEHOLDER } from "./options.js";

const TIME_PARTS = /^(\d{4}-\d\d-\d\d)(?:(.)(\d\d:\d\d(?::\d\d)?)(.*))?$/;

/** The parameter that asks for the records from `lookback` milliseconds before a mark on. */
export function paramFor(mark: Mark, options: IncrementalOptions, lookback: number): Param {
  const value = valueFor(mark, options, lookback);
  const { param: name, template } = options;
  return { name, value: template?.split(PLACEHOLDER).join(String(value)) ?? value, in: options.in };
}

/** Each form rounds down, which repeats records where rounding up would skip some. */
function valueFor(mark: Mark, options: IncrementalOptions, lookback: number): unknown {
  const { send_as: form, field } = options;
  if (form === undefined && lookback === 0) return mark.value;
  const unit = unitOf(mark, options);
  if (unit === undefined) {
    const remedy = `If ${field} counts from 1970, set incremental.type to seconds or milliseconds.`;
    throw new WeirError(
      "invalid_config",
      `incremental.lookback and send_as are for times, and ${field} is a number. ${remedy}`,
    );
  }
  const time = timeOf(mark, unit) - lookback;
  if (form === "time") return `${new Date(time).toISOString().slice(0, 19)}Z`;
  if (form === "date") return new Date(time).toISOString().slice(0, 10);
  if (form !== undefined) return Math.floor(time / (form === "seconds" ? 1000 : 1));
  if (mark.kind === "time") return earlier(String(mark.value), lookback);
  const count = Math.floor(time / unit);
  return typeof mark.value === "string" ? String(count) : count;
}

/** In the same form and offset, since the server may know no other. */
function earlier(text: string, lookback: number): string {
  const [, day, joint = "", clock = "", rest = ""] = TIME_PARTS.exec(text) ?? [];
  // A leap second is not a time to `Date`.
  const wall = Date.parse(`${day}T${clock.replace(/:60$/, ":59") || "00:00"}Z`);
  const moved = new Date(wall - lookback).toISOString();
  return `${moved.slice(0, 10)}${joint}${moved.slice(11, 11 + clock.length)}${rest}`;
}
