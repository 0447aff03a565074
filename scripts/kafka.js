// Runs one throwaway Kafka broker on loopback, until Ctrl-C.
import { parseArgs } from "node:util";
import { isPortFree } from "../test/services/free-port.js";
import { startKafka } from "../test/services/kafka.js";

async function main() {
  const { values } = parseArgs({ options: { port: { type: "string", default: "9092" } } });
  const port = Number(values.port);
  if (!Number.isInteger(port) || port < 1 || port > 65_535) {
    throw new Error(`--port must be a number from 1 to 65535, not "${values.port}"`);
  }
  if (!(await isPortFree(port))) {
    throw new Error(`port ${port} is taken. Choose another with: npm run kafka -- --port PORT`);
  }

  console.error("Starting Kafka. The first start downloads it.");
  let kafka;
  for (const signal of ["SIGINT", "SIGTERM"]) {
    process.on(signal, async () => {
      await kafka?.stop();
      process.exit(0);
    });
  }
  kafka = await startKafka({ port, env: { ...process.env, WEIR_TEST_KAFKA: undefined } });
  console.log(`Kafka is ready on ${kafka.bootstrap}. Ctrl-C stops it and deletes its data.

  Run a route:    weir run --brokers ${kafka.bootstrap} --contract C --from kafka:A --to kafka:B --dlq kafka:D
  Run the tests:  WEIR_TEST_KAFKA=${kafka.bootstrap} npm test`);
  // A container, unlike a child process, does not keep Node running.
  setInterval(() => {}, 2 ** 30);
}

main().catch((error) => {
  console.error(`Cannot start Kafka: ${error.message}`);
  process.exit(2);
});
