import { describeValue, MISSING, REDACTED } from "../value/describe.js";
import { jsonTypeOf } from "../value/json-value.js";
import { formatPath, type PathSegment } from "../value/path.js";
import { Cursor } from "./frame.js";
import { memberAt, type Place, pathOf, type Step } from "./place.js";
import type { Predicate } from "./predicate.js";

const MAX_VALUES = 10;
/** More than fit in a described value. */
const MAX_ITEMS = 41;

export interface Evidence {
  readonly path: string;
  readonly label: string;
  readonly actual: string;
}

/** As `evidenceOf`. Without a loop or a header, a rule reads the same places each time, so they are named once. */
export function witnessOf(predicate: Predicate, redactsContext: boolean): (message: unknown) => Evidence {
  const { places, contextReads } = predicate;
  const named = [...new Map(places.map((place) => [pathOf(place.steps), place]))];
  const loops = places.some(({ steps }) => steps.some((step) => step instanceof Cursor));
  if (loops || contextReads.length > 0 || named.length === 0 || named.length > MAX_VALUES)
    return (message) => evidenceOf(predicate, message, redactsContext);
  const { path, label } = evidenceOf(predicate, undefined, redactsContext);
  return (message) => {
    let actual = "";
    for (const [name, place] of named)
      actual += `${actual && ", "}${name} = ${show((place.steps as readonly PathSegment[]).reduce(memberAt, message), place.redacted)}`;
    return { path, label, actual };
  };
}

/** What a failed rule read, and the narrowest path that holds it all. */
export function evidenceOf(predicate: Predicate, message: unknown, redactsContext: boolean): Evidence {
  const values = new Map<string, string>();
  let shared: readonly PathSegment[] | undefined;
  for (const place of predicate.places) {
    const { segments, rest, value } = follow(place, message);
    shared = shared === undefined ? segments : commonStart(shared, segments);
    if (rest.length === 0) values.set(pathOf(segments), show(value, place.redacted));
    else if (Array.isArray(value))
      values.set(pathOf([...segments, ...rest]), show(collect(value, rest, []), place.redacted));
    // What stands in place of the array may hold personal fields that the rule does not read.
    else values.set(pathOf(segments), value === undefined ? MISSING : jsonTypeOf(value));
  }
  for (const { name, read } of predicate.contextReads) values.set(name, show(read(), redactsContext));

  const parts = [...values].map(([name, text]) => `${name} = ${text}`);
  const segments = shared ?? [];
  return {
    path: formatPath(segments),
    label: pathOf(segments.map((segment) => (typeof segment === "number" ? new Cursor() : segment))),
    actual: (parts.length > MAX_VALUES ? [...parts.slice(0, MAX_VALUES), "…"] : parts).join(", ") || "false",
  };
}

function show(value: unknown, redacted: boolean): string {
  return redacted && value !== undefined ? REDACTED : describeValue(value);
}

/** Goes down for as long as there is one value: a loop has one only if it stopped at an item. */
function follow({ steps }: Place, message: unknown) {
  const segments: PathSegment[] = [];
  let value = message;
  for (const step of steps) {
    if (step instanceof Cursor && (step.array === undefined || step.array !== value)) break;
    const segment = step instanceof Cursor ? step.index : step;
    segments.push(segment);
    value = memberAt(value, segment);
  }
  return { segments, rest: steps.slice(segments.length), value };
}

function collect(value: unknown, [step, ...rest]: readonly Step[], found: unknown[]): unknown[] {
  if (step === undefined) found.push(value ?? null);
  else if (!(step instanceof Cursor)) collect(memberAt(value, step), rest, found);
  else if (Array.isArray(value)) {
    for (let at = 0; at < value.length && found.length < MAX_ITEMS; at++) collect(value[at], rest, found);
  }
  return found;
}

function commonStart(a: readonly PathSegment[], b: readonly PathSegment[]): readonly PathSegment[] {
  const parting = a.findIndex((segment, at) => segment !== b[at]);
  return parting < 0 ? a : a.slice(0, parting);
}
