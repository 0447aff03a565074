// Real input: GitHub's example payloads, each judged by the schema that GitHub publishes for its event.

import { createRequire } from "node:module";
import Ajv from "ajv";
import addFormats from "ajv-formats";
import { expect, test } from "vitest";
import { describeKafka } from "../services/shared-kafka.js";
import { folderWith, runWeir } from "../weir.js";
import { useKafka } from "./kafka-place.js";

const require = createRequire(import.meta.url);
const schema = require("@octokit/webhooks-schemas/schema.json");
const events = require("@octokit/webhooks-examples");

const pointerOf = (event) =>
  `#/definitions/${[`${event}_event`, `${event}$event`].find((key) => key in schema.definitions)}`;

/** A copy in which the deepest `id` is a boolean, and that field's path. */
function withOneFieldBroken(payload) {
  const copy = structuredClone(payload);
  const path = ["repository.owner", "sender", "organization", "installation"].find(
    (each) => at(copy, each)?.id,
  );
  if (path === undefined) return { payload: { ...copy, action: false }, broken: "action" };
  at(copy, path).id = false;
  return { payload: copy, broken: `${path}.id` };
}
const at = (value, path) => path.split(".").reduce((parent, key) => parent?.[key], value);

describeKafka("GitHub's webhooks on one Kafka topic", () => {
  const kafka = useKafka();

  test("get Ajv's verdict, and a broken field is named in its dead letter", async () => {
    const ajv = addFormats(
      new Ajv({ strict: false, inlineRefs: false, code: { optimize: false } }),
    ).addSchema(schema, "github");
    const originals = events.flatMap(({ name: event, examples }) =>
      examples.map((payload) => ({
        event,
        payload,
        valid: ajv.getSchema(`github${pointerOf(event)}`)(payload),
      })),
    );
    const copies = originals
      .filter(({ valid }) => valid)
      .map(({ event, payload }) => ({ event, ...withOneFieldBroken(payload) }));
    const messages = [...originals, ...copies];
    expect([originals.length, copies.length]).toEqual([329, 276]);

    const { raw, valid, dlq, route } = await kafka.topics(3);
    await kafka.client.produce(
      raw,
      messages.map(({ event, payload }, n) => ({
        key: `${n}`,
        value: JSON.stringify(payload),
        headers: [["x-github-event", event]],
      })),
    );
    const names = events.map(({ name }) => name);
    const contract = {
      by: "header:x-github-event",
      map: Object.fromEntries(names.map((name) => [name, `${name}@^7`])),
    };
    const cwd = folderWith({
      "contracts/github.json": schema,
      ...Object.fromEntries(
        names.map((name) => [
          `contracts/${name}.yaml`,
          { name, version: "7.6.1", schema: `./github.json${pointerOf(name)}` },
        ]),
      ),
      "weir.yaml": { kafka: { brokers: kafka.brokers }, routes: [{ ...route, contract }] },
    });
    const { status, stderr } = await runWeir(["run", "--until-idle"], { cwd });
    expect(status, stderr).toBe(0);

    const byNumber = (records) => new Map(records.map(({ key, value }) => [Number(key), value.toString()]));
    const [forwarded, letters] = [
      byNumber(await kafka.client.consume(valid)),
      byNumber(await kafka.client.consume(dlq)),
    ];
    expect(forwarded).toEqual(
      new Map(messages.flatMap((each, n) => (each.valid ? [[n, JSON.stringify(each.payload)]] : []))),
    );
    expect(letters.size).toBe(messages.length - forwarded.size);
    for (const [n, { event, broken }] of messages.entries()) {
      if (broken === undefined) continue;
      const { contract, errors } = JSON.parse(letters.get(n));
      expect([contract.name, errors.map(({ path }) => path)]).toEqual([event, [broken]]);
    }
  });
});
