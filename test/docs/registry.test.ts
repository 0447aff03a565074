import { expect, onTestFinished, test } from "vitest";
import { record } from "../registry/frames.js";
import { startFakeRegistry } from "../services/registry/fake-registry.js";
import { follow } from "./terminal.js";

test("the page on Avro and Protobuf does what it shows", () => follow("docs/avro-protobuf.md"));

test("the page on the registry does what it shows, and weir doctor checks the registry", async () => {
  const registry = await startFakeRegistry();
  onTestFinished(registry.stop);
  registry.register("orders-value", { schema: record("Order", { n: "int" }) });
  const edit = (code) => code.replace("http://localhost:8081", registry.url);
  const shell = await follow("docs/registry.md", { edit });

  const doctor = `weir doctor --schema-registry ${registry.url} --contract orders --from file:- --mode observe`;
  expect((await shell.run(doctor)).output).toContain(
    `ok       the Schema Registry at ${registry.url} answers`,
  );
  registry.answer = (response) => response.writeHead(401).end();
  expect(await shell.run(doctor)).toMatchObject({
    status: 2,
    output: expect.stringContaining("refused the sign-in"),
  });
});
