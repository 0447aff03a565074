import { fieldAt } from "../../value/json-object.js";
import { jsonEqual } from "../../value/json-value.js";
import { cloudEvents } from "./cloudevents.js";
import { connectJson } from "./connect-json.js";
import { debezium } from "./debezium.js";
import { has, member, NO_EVENT, notWrapped, type Unwrap, whole } from "./envelope.js";

export { NO_EVENT, type Payload, type Unwrap } from "./envelope.js";

const ENVELOPES = { cloudevents: cloudEvents, debezium, "connect-json": connectJson } as const;
export const ENVELOPE_NAMES = Object.keys(ENVELOPES) as (keyof typeof ENVELOPES)[];

/** How a route finds the event in a message. */
export interface Wrapping {
  readonly envelope: keyof typeof ENVELOPES | undefined;
  readonly payloadPath: readonly string[] | undefined;
  /** A message is skipped when each of these fields has one of its values. */
  readonly skipWhen: readonly { readonly path: readonly string[]; readonly values: readonly unknown[] }[];
}

export const isSkipped = ({ skipWhen }: Wrapping, message: unknown): boolean =>
  skipWhen.length > 0 &&
  skipWhen.every(({ path, values }) => {
    const found = fieldAt(message, path) ?? null;
    return values.some((value) => jsonEqual(value, found));
  });

export function unwrapperFor(wrapping: Wrapping): Unwrap {
  const { envelope, payloadPath = [] } = wrapping;
  const unwrap = envelope === undefined ? atPath(payloadPath) : ENVELOPES[envelope];
  return (message, context, limits) =>
    isSkipped(wrapping, message) ? NO_EVENT : unwrap(message, context, limits);
}

function atPath(path: readonly string[]): Unwrap {
  return (message) => {
    let payload = whole(message);
    for (const key of path) {
      if (!has(payload.value, key)) return notWrapped("a wrapped event", path);
      payload = member(payload, key);
    }
    return payload;
  };
}
