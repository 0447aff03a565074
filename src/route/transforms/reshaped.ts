// A record that steps may have changed goes out as plain JSON, with nothing left that describes it as it was.

import { isConnectJson } from "../../codec/envelopes/connect-json.js";
import type { Wrapping } from "../../codec/envelopes/index.js";
import { HEADER_NAMES } from "../../codec/framing.js";
import { encodeJson } from "../../codec/json.js";
import type { Header } from "../../value/message-context.js";
import { asPlainJson, type Opened } from "../opened.js";
import { Outgoing } from "../outgoing.js";
import { VERSION_HEADER } from "../selection.js";

const JSON_TYPE = "application/json";

/** Changes the wrapper, or gives it back. */
export type Rewrap = (whole: unknown) => unknown;

/** `version` is that of the output contract, if there is one. */
export function reshaped(
  opened: Opened,
  record: unknown,
  wrapping: Wrapping | undefined,
  version: string | undefined,
  rewrap?: Rewrap,
): Outgoing {
  const { message, decoded } = opened;
  const { headers, properties } = message;
  const replacementOf = ([name, value]: Header): Header[] => {
    if (name === VERSION_HEADER) return version === undefined ? [] : [[name, Buffer.from(version)]];
    if (decoded && name === HEADER_NAMES.value) return [];
    return [[name, decoded && name.toLowerCase() === "content-type" ? Buffer.from(JSON_TYPE) : value]];
  };
  return new Outgoing(message, {
    value: bytesOf(opened, record, wrapping, rewrap),
    headers: headers.length === 0 ? headers : headers.flatMap(replacementOf),
    properties: decoded && properties?.content_type ? { ...properties, content_type: JSON_TYPE } : properties,
    isReshaped: true,
  });
}

function bytesOf(opened: Opened, record: unknown, wrapping: Wrapping | undefined, rewrap?: Rewrap): Buffer {
  const { payload, event } = opened;
  const wrapped = payload ? payload.replacedBy(record) : record;
  const whole = rewrap ? rewrap(wrapped) : wrapped;
  if (record === event && whole === wrapped) return asPlainJson(opened, record);
  const hasSchema = ["connect-json", "debezium"].includes(wrapping?.envelope ?? "") && isConnectJson(whole);
  // Kafka Connect reads the payload by this schema, and would leave out every field that is new.
  return encodeJson(hasSchema ? { ...(whole as object), schema: null } : whole);
}
