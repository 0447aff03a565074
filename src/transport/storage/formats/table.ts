import { delimiterFor, TableFile } from "../../file/table-file.js";
import { recordsOf } from "../blocks.js";
import type { Format, FormatSettings } from "./format.js";

const LINE_FEED = Buffer.from("\n");
const WIDTH_BYTES = 4;

/** A row is kept behind the number of its cells, and padded for the columns that came after it. */
export async function tableFormat(name: string, settings: FormatSettings): Promise<Format> {
  const table = await TableFile.open(name, name, false, { ...settings, mayGrow: true });
  return {
    admit({ messages, origin }) {
      table.headerFor(messages, origin);
      return messages.map(({ value }) => {
        const row = table.rowOf(value);
        if (typeof row === "string") return row;
        const kept = Buffer.allocUnsafe(WIDTH_BYTES + row.length);
        row.copy(kept, kept.writeUInt32LE(table.width));
        return kept;
      });
    },
    async *encode(blocks) {
      table.headerFor([]);
      const { header, width } = table;
      const ending = Buffer.from(`${delimiterFor(name).repeat(width)}\n`);
      if (header) yield Buffer.concat([header, LINE_FEED]);
      for await (const block of blocks) {
        const rows = [...recordsOf(block)];
        yield Buffer.concat(
          rows.flatMap((row) => [row.subarray(WIDTH_BYTES), ending.subarray(row.readUInt32LE())]),
        );
      }
    },
  };
}
