import { once } from "node:events";
import { createServer } from "node:http";
import { startRabbitmq } from "../rabbitmq.js";

/** Holds the run's shared broker, and starts it when a test first asks, so that no other test waits for it. */
export default async function setUp(project) {
  let broker;
  const server = createServer((_, response) => {
    broker ??= startRabbitmq();
    broker.then(
      ({ url }) => response.end(url),
      (error) => response.writeHead(500).end(error.message),
    );
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  project.provide("sharedRabbitmqUrl", `http://127.0.0.1:${server.address().port}`);

  return async () => {
    server.close();
    server.closeAllConnections();
    await (await broker?.catch(() => undefined))?.stop();
  };
}
