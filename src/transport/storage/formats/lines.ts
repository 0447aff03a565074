import { lineOf } from "../../file/line.js";
import { recordsOf } from "../blocks.js";
import type { Format } from "./format.js";

const LINE_FEED = Buffer.from("\n");

export const linesFormat: Format = {
  admit: ({ messages }) => messages.map(({ value }) => lineOf(value)),
  async *encode(blocks) {
    for await (const block of blocks)
      yield Buffer.concat([...recordsOf(block)].flatMap((line) => [line, LINE_FEED]));
  },
};
