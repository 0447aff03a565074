import { valueAt } from "../../../document/value-at.js";
import { isContainer } from "../../../value/json-object.js";
import { quote } from "../../../value/text.js";
import { contractFile } from "../../format/contract-file.js";
import type { Draft, Json } from "./draft.js";
import { fieldNamed, measuredName } from "./field.js";
import type { OdcsFile, SchemaObject } from "./format.js";
import { holdsInstant } from "./times.js";

const DAY = 86_400_000;
const UNITS: readonly (readonly [RegExp, number])[] = [
  [/^(ms|milliseconds?)$/, 1],
  [/^(s|secs?|seconds?)$/, 1000],
  [/^(m|mins?|minutes?)$/, 60_000],
  [/^(h|hrs?|hours?)$/, 3_600_000],
  [/^(d|days?)$/, DAY],
  [/^(w|weeks?)$/, 7 * DAY],
  [/^(y|yrs?|years?)$/, 365 * DAY],
];
const NO_DURATION = "it needs a number, and a unit such as min, h or d";

type Promised = "freshness" | "max_silence" | "sunset";

/** By ODCS's names and their short forms. */
const MEANINGS = new Map<string, Promised>([
  ["latency", "freshness"],
  ["ly", "freshness"],
  ["freshness", "freshness"],
  ["frequency", "max_silence"],
  ["fy", "max_silence"],
  ["endoflife", "sunset"],
  ["el", "sunset"],
]);

export interface ServiceLevels extends Partial<Record<Promised, unknown>> {
  /** All of them, for people. */
  readonly inWords: Json | undefined;
}

export function readServiceLevels(
  file: OdcsFile,
  object: SchemaObject | undefined,
  draft: Draft,
): ServiceLevels {
  const inWords = new Map<string, string>();
  const held: Partial<Record<Promised, unknown>> = {};
  for (const [index, { property, value, unit, element }] of (file.slaProperties ?? []).entries()) {
    const path = ["slaProperties", index];
    const elements = (element ?? file.slaDefaultElement)?.split(",").map((name) => name.trim()) ?? [];
    const own = elements.flatMap((name) => within(object, name) ?? []);
    const isOthers = (name: string) => file.schema?.some((other) => within(other, name) !== undefined);
    if (own.length === 0 && elements.length > 0 && elements.every(isOthers)) continue;

    const words = [isContainer(value) ? JSON.stringify(value) : String(value ?? ""), unit ?? ""]
      .join(" ")
      .trim();
    inWords.set(property, inWords.has(property) ? `${inWords.get(property)}; ${words}` : words);
    const meaning = MEANINGS.get(property.toLowerCase());
    const outcome = meaning && promiseOf(meaning, words, own.length > 0 ? own : elements, draft);
    const subject = `the service level ${quote(property)}`;
    if (!meaning || !outcome)
      draft.notEnforced(path, subject, "nothing in a stream shows whether it is kept");
    else if ("cause" in outcome) draft.notEnforced(path, subject, outcome.cause);
    else if (meaning in held) draft.notEnforced(path, subject, "an earlier one of its kind is");
    else {
      held[meaning] = outcome.value;
      draft.trace(meaning === "sunset" ? [meaning] : ["quality", meaning], path);
    }
  }
  return { ...held, inWords: inWords.size > 0 ? Object.fromEntries(inWords) : undefined };
}

/** The rest of `orders.created_at`, if it is about this object. */
function within(object: unknown, element: string): string | undefined {
  const names = [valueAt(object, ["name"]), valueAt(object, ["physicalName"])];
  const name = names.find((each) => typeof each === "string" && `${element}.`.startsWith(`${each}.`));
  return typeof name === "string" ? element.slice(name.length + 1) : undefined;
}

function promiseOf(
  meaning: Promised,
  words: string,
  elements: readonly string[],
  draft: Draft,
): { value: unknown } | { cause: string } {
  if (meaning === "sunset") {
    const isMoment = contractFile.shape.sunset.safeParse(words).success;
    return isMoment ? { value: words } : { cause: "it needs a date, or a time with an offset" };
  }
  const [, amount, unit = ""] = /^(\d+(?:\.\d+)?) ?([a-z]+)$/.exec(words) ?? [];
  const span = Math.round(Number(amount) * (UNITS.find(([names]) => names.test(unit))?.[1] ?? 0));
  if (!(span > 0 && Number.isSafeInteger(span))) return { cause: NO_DURATION };
  if (meaning === "max_silence") return { value: `${span}ms` };
  const field = elements.length === 1 ? fieldNamed(draft.fields, elements[0] ?? "") : undefined;
  const name = field && holdsInstant(field) ? measuredName(field) : undefined;
  return name === undefined
    ? { cause: "its element must be one property of this object that holds a date or a timestamp" }
    : { value: { field: name, max_age: `${span}ms` } };
}
