import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { describe } from "vitest";
import { fileTransport } from "../../src/transport/file/index.js";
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
