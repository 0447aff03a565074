import { randomBytes } from "node:crypto";
import { inject } from "vitest";
import { kafkaClient } from "../kafka-client/kafka-client.js";
import { describeService } from "./describe-service.js";
import { javaMissing } from "./kafka.js";

/** Wherever the broker comes from, the independent client that checks on it runs on Java. */
export const describeKafka = describeService(await javaMissing());

/** The address of the broker that the whole run shares. Call it in a hook or a test. */
export async function sharedKafka() {
  const response = await fetch(inject("sharedKafkaUrl"));
  const text = await response.text();
  if (!response.ok) throw new Error(text);
  return text;
}

let client;

/** The Java client of that broker. It is slow to start, so a worker's files share it, and it ends with the worker. */
export function sharedKafkaClient() {
  client ??= sharedKafka().then(kafkaClient);
  return client;
}

/** A topic or group name that no other test, and no earlier run, has used. */
export const uniqueName = (prefix) => `${prefix}-${randomBytes(5).toString("hex")}`;
