// One secure cluster serves all of these, since it is slow to start.

import { describe } from "vitest";
import { startKafkaCluster } from "../services/kafka.js";
import { describeKafka } from "../services/shared-kafka.js";
import { doctorSuite } from "./doctor.js";
import { manualSuite } from "./manual.js";
import { signInSuite } from "./sign-in.js";
import { useKafka } from "./stage.js";

describeKafka("a secure cluster", () => {
  const stage = useKafka(() => startKafkaCluster({ secure: true }));
  describe("signing in", () => signInSuite(stage));
  describe("weir doctor", () => doctorSuite(stage));
  describe("docs/kafka.md", () => manualSuite(stage));
});
