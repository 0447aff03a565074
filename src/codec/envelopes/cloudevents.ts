import { embedded, has, member, notWrapped, type Unwrap, whole } from "./envelope.js";

/** The Kafka, HTTP and AMQP bindings each spell it their own way. */
const SPEC_VERSION_HEADER = /^(ce[_-]|cloudEvents[_:])specversion$/i;
const REQUIRED = ["specversion", "id", "source", "type"];

export const cloudEvents: Unwrap = (message, { headers }, limits) => {
  // In binary mode the attributes are headers, and the value is the event's data.
  if (headers.some(([name]) => SPEC_VERSION_HEADER.test(name))) return whole(message);

  for (const attribute of REQUIRED) {
    const found = has(message, attribute) ? message[attribute] : undefined;
    if (typeof found !== "string" || found === "") return notWrapped("a CloudEvent", [attribute], found);
  }
  if (has(message, "data_base64") && typeof message.data_base64 === "string") {
    return embedded(member(whole(message), "data_base64"), "base64", limits);
  }
  const data = member(whole(message), "data");
  // An event may have no data. The contract says whether null will do.
  return has(message, "data") ? data : { ...data, value: null };
};
