import { has, member, notWrapped, type Unwrap, whole } from "./envelope.js";

export const isConnectJson = (message: unknown): boolean => has(message, "schema") && has(message, "payload");

/** What Kafka Connect's JsonConverter writes with `schemas.enable`. */
export const connectJson: Unwrap = (message) =>
  isConnectJson(message)
    ? member(whole(message), "payload")
    : notWrapped("Kafka Connect's JSON", [has(message, "payload") ? "schema" : "payload"]);
