import { appendFileSync, existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { fileTransport } from "../../src/transport/file/index.js";
import { DEFAULT_LIMITS } from "../../src/value/limits.js";
import { filesOpenIn } from "../open-files.js";
import { folderWith } from "../weir.js";
import { message } from "./stand-in-route.js";
import { sinkSuite, sourceSuite } from "./suite.js";

describe("the file transport", () => {
  const fixture = {
    transport: fileTransport,
    can: { stores: true },
    async createPlace() {
      const folder = folderWith({ "messages.jsonl": "" });
      const target = join(folder.path, "messages.jsonl");
      return {
        target,
        sourceOptions: { follow: true },
        put: async (messages) => appendFileSync(target, messages.map(({ value }) => `${value}\n`).join("")),
        read: async () => folder.lines("messages.jsonl").map((line) => message(line)),
      };
    },
  };
  sourceSuite(fixture);
  sinkSuite(fixture);
});

test.skipIf(!existsSync("/proc/self/fd")).each([
  ["source", "in.jsonl"],
  ["sink", "out.jsonl"],
  ["sink", "out.parquet"],
])("a %s on %s that is closed while it opens keeps no file open", async (kind, target) => {
  const { path: folder } = folderWith({ "in.jsonl": "" });
  const side = fileTransport[kind];
  const endpoint = { target, address: `file:${target}`, options: side.options.parse({}) };
  const port = await side.create(endpoint, { folder, role: "to", extent: "whole", limits: DEFAULT_LIMITS });
  await Promise.all([port.open(), port.close()]);
  expect(filesOpenIn(folder)).toEqual([]);
});
