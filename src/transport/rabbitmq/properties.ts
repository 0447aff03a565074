/** AMQP's text properties: Weir's name for each, which is the specification's, and amqplib's. */
export const AMQPLIB_NAMES = {
  content_type: "contentType",
  content_encoding: "contentEncoding",
  correlation_id: "correlationId",
  reply_to: "replyTo",
  expiration: "expiration",
  message_id: "messageId",
  type: "type",
  user_id: "userId",
  app_id: "appId",
} as const;

export const TEXT_PROPERTIES = Object.keys(AMQPLIB_NAMES) as (keyof typeof AMQPLIB_NAMES)[];

/** AMQP has neither keys nor null bodies, so these headers stand in. */
export const KEY_HEADER = "weir-key";
export const TOMBSTONE_HEADER = "weir-tombstone";

/** The header that holds a property where it cannot travel as one. */
export const headerFor = (property: string): string =>
  `weir-amqp-${property.toLowerCase().replaceAll("_", "-")}`;
