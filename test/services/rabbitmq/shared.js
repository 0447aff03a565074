import { inject } from "vitest";
import { describeService } from "../describe-service.js";
import { anyRabbitmqMissing, rabbitmqMissing } from "../rabbitmq.js";

export const describeRabbitmq = describeService(await anyRabbitmqMissing());

/** For tests that start a broker of their own with `startRabbitmqNode`. */
export const describeRabbitmqNode = describeService(rabbitmqMissing());

/** The URL of the broker that the whole run shares. Call it in a hook or a test. */
export async function sharedRabbitmq() {
  if (process.env.WEIR_TEST_RABBITMQ) return process.env.WEIR_TEST_RABBITMQ;
  const response = await fetch(inject("sharedRabbitmqUrl"));
  const text = await response.text();
  if (!response.ok) throw new Error(text);
  return text;
}
