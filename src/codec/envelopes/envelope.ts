import { MISSING } from "../../value/describe.js";
import { isJsonObject, jsonTypeOf, setOwn } from "../../value/json-value.js";
import type { Limits } from "../../value/limits.js";
import type { MessageContext } from "../../value/message-context.js";
import { formatPath } from "../../value/path.js";
import { decodeJson, encodeJson, Undecodable } from "../json.js";

/** The event inside a wrapper. */
export interface Payload {
  readonly value: unknown;
  /** The whole message with another value in the event's place. The original is not changed. */
  replacedBy(value: unknown): unknown;
}

/** The message holds no event to judge, and passes. */
export const NO_EVENT = Symbol("no event");

export type Unwrap = (
  message: unknown,
  context: MessageContext,
  limits: Limits,
) => Payload | typeof NO_EVENT | Undecodable;

export const whole = (value: unknown): Payload => ({ value, replacedBy: (other) => other });

/** The member of an object that is known to have it. */
export function member(outer: Payload, key: string): Payload {
  const object = outer.value as Record<string, unknown>;
  return {
    value: object[key],
    replacedBy(value) {
      const copy = { ...object };
      setOwn(copy, key, value);
      return outer.replacedBy(copy);
    },
  };
}

/** JSON that is carried as a string. */
export function embedded(text: Payload, encoding: "utf8" | "base64", limits: Limits): Payload | Undecodable {
  const value = decodeJson(Buffer.from(text.value as string, encoding), limits);
  if (value instanceof Undecodable) return value;
  return { value, replacedBy: (other) => text.replacedBy(encodeJson(other).toString(encoding)) };
}

export const has = (value: unknown, key: string): value is Record<string, unknown> =>
  isJsonObject(value) && Object.hasOwn(value, key);

/** It names the type of what it found and never the value, since no contract says what in a wrapper is `pii`. */
export function notWrapped(wrapper: string, path: readonly string[], found?: unknown): Undecodable {
  const actual = found === undefined ? MISSING : jsonTypeOf(found);
  const fault = `${formatPath(path)} is ${found === undefined ? "missing" : "not what it should be"}`;
  return new Undecodable("malformed", wrapper, actual, `the message is not ${wrapper}: ${fault}`);
}
