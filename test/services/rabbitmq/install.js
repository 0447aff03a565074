import { condaPackage } from "../conda.js";

export const RABBITMQ_VERSION = "4.2.5";

export const { missing: rabbitmqMissing, install: installRabbitmq } = condaPackage(
  "rabbitmq-server",
  RABBITMQ_VERSION,
  "rabbitmq",
);
