import { fileTransport } from "./file/index.js";
import { httpsTransport, httpTransport, listenSource } from "./http/index.js";
import { kafkaTransport } from "./kafka/index.js";
import { rabbitmqExchange, rabbitmqQueue } from "./rabbitmq/index.js";
import { s3Transport } from "./s3/index.js";
import { postgresTransport, sqliteTransport } from "./sql/index.js";
import type { Transport } from "./transport.js";

/** Every system that a route can read or write. A new one is a folder and an entry here. */
export const TRANSPORTS: readonly Transport[] = [
  kafkaTransport,
  rabbitmqQueue,
  rabbitmqExchange,
  fileTransport,
  s3Transport,
  listenSource,
  httpTransport,
  httpsTransport,
  postgresTransport,
  sqliteTransport,
];
