import { afterAll, beforeAll, describe } from "vitest";
import { describeRabbitmqNode } from "../services/rabbitmq/shared.js";
import { startRabbitmqNode } from "../services/rabbitmq.js";
import { accessTests } from "./rabbitmq-access.js";
import { FAULT_SETTINGS, faultTests } from "./rabbitmq-faults.js";
import { managementTests } from "./rabbitmq-management.js";

// One broker serves all, as starting it takes longer than most of the tests.
describeRabbitmqNode("RabbitMQ", () => {
  let broker;
  beforeAll(async () => {
    broker = await startRabbitmqNode({ tls: true, settings: FAULT_SETTINGS });
  });
  afterAll(() => broker?.stop());

  describe("access", () => accessTests(() => broker));
  describe("with the management API", () => managementTests(() => broker));
  describe("under faults", () => faultTests(() => broker));
});
