// Dead letters as the API shows them. All that comes in here has been redacted already.

import { z } from "zod";
import { jsonText } from "../evolution/exports/json-text.js";
import type { Filter } from "../repair/filter.js";
import type { Group, LetterView } from "../repair/results.js";
import { describePlace } from "../transport/place.js";
import { placeViolations } from "./places.js";
import { Refusal } from "./problem.js";
import type { Letter, LetterCause, OpenedLetter } from "./shapes/dead-letters.js";

const WITHHELD: Readonly<Record<NonNullable<LetterView["withheld"]>, string>> = {
  no_contract: "no contract says which of its fields are personal",
  unreadable: "it cannot be parsed, so its personal data cannot be masked",
  too_large: "it is too large to show",
  truncated: "it was too large for the queue, and was stored without its payload",
};

const part = z.string().nullable();
const causeParts = z.tuple([part, part, part, part, part]);

/** The id holds the cause itself, so it means the same to every replica. */
export function causeOf({ values, count, first_seen, last_seen, example }: Group): LetterCause {
  const { contract = null, version = null, path = null, code = null, rule = null } = values;
  const errors = example.errors.filter((error) => error.code === code && (error.rule ?? null) === rule);
  const shown = errors.find((error) => error.path.replace(/\[\d+\]/g, "[]") === path) ?? errors[0];
  return {
    id: Buffer.from(JSON.stringify([contract, version, path, code, rule])).toString("base64url"),
    ...{ contract, version, path, code, rule, count, first: first_seen, last: last_seen },
    reason: example.reason,
    message: shown?.message ?? example.reason,
  };
}

export function filterOf(cause: string | undefined): Filter {
  if (cause === undefined) return {};
  try {
    const parts = causeParts.parse(JSON.parse(Buffer.from(cause, "base64url").toString()));
    const [contract, version, path, code, rule] = parts;
    return { cause: { contract, version, path, code, rule } };
  } catch {
    throw new Refusal("invalid_request", "cause must be the `id` of a cause in the summary");
  }
}

export function letterOf({ id, timestamp, reason, contract, source, errors }: LetterView): Letter {
  const { offset, line } = source;
  const position = offset === undefined ? (line === undefined ? null : { line }) : { offset };
  return {
    id,
    at: timestamp,
    reason,
    contract: contract.name,
    version: contract.version,
    source: describePlace(source, position),
    errors,
  };
}

export function openLetter(letter: LetterView): OpenedLetter {
  const opened = {
    ...letterOf(letter),
    traceId: letter.trace_id,
    params: letter.params ?? {},
    replayed: letter.replayed,
    view: null,
    withheld: null,
  };
  const { payload, payload_form: form, withheld } = letter;
  if (form === "json") {
    const view = jsonText(payload);
    return { ...opened, view, errors: placeViolations(view, letter.errors) };
  }
  if (form === "text") return { ...opened, view: String(payload) };
  const other = form === "tombstone" ? "it is a tombstone, which has no payload" : "it is not text";
  return { ...opened, withheld: withheld ? WITHHELD[withheld] : other };
}
